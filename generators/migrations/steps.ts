import type { ChangeableRules, ColumnDefinition, Schema, Sql } from '../../src/migrations/schema.js';
import {
  hasList,
  rulesOf,
  sameList,
  tableOf,
  type TableColumn,
  type Rules,
  type Table,
} from '../../src/databases/schema/table.js';
import type { TableDefinition } from './table-definition.js';

/** A call of a `Schema` method, as it is written into a migration. */
export interface Call {
  method: keyof Schema;
  args: unknown[];
  comment?: string;
}

export interface Step {
  /** For the file's name, if it is the only step: `add sku to products`. */
  title: string;
  /** Of the table or tables that it changes. */
  subjects: string[];
  /** It only goes along with others, and does not name the file. */
  isMinor?: boolean;
  up: Call[];
  down: Call[];
}

export function call(method: Call['method'], ...args: unknown[]): Call {
  return { method, args };
}

/** `createTable` or `adoptTable`, with each rule over one column written on that column. */
export function tableCall(method: 'createTable' | 'adoptTable', name: string, table: Table): Call {
  const rules = rulesOf(table);
  const columns = Object.fromEntries(
    [...table.columns].map(([column, shape]) => [column, withRules(column, shape, rules, true)]),
  );
  const implied = tableOf(columns, { ...rules, indexes: [] }).indexes;
  rules.indexes = rules.indexes.filter((index) => !hasList(implied, index));
  return call(method, name, columns, ...[listed(rules)].filter((rest) => rest !== undefined));
}

/** Adds one of a table's columns, with the rules over it. It is optional, as it starts empty. */
export function columnCalls(name: string, table: Table, column: string): Call[] {
  const isOver = (columns: string[]): boolean => columns.includes(column);
  const rules = rulesOf({
    unique: table.unique.filter(isOver),
    indexes: table.indexes.filter(isOver),
    foreignKeys: table.foreignKeys.filter(({ columns }) => isOver(columns)),
  });
  const shape = { ...(table.columns.get(column) as TableColumn), nullable: true, default: undefined };
  const add = call('addColumn', name, column, withRules(column, shape, rules));
  const rest = listed(rules);
  return rest ? [add, call('addRules', name, rest)] : [add];
}

/** What must come before a column is dropped. */
export function releaseCall(table: string, name: string, { holds }: TableColumn): Call[] {
  return holds === 'file' ? [call('releaseFiles', table, name)] : [];
}

export function releaseCalls(name: string, { columns }: Table, only = [...columns.keys()]): Call[] {
  return [...columns].flatMap(([column, shape]) =>
    only.includes(column) ? releaseCall(name, column, shape) : [],
  );
}

export function viewCall({ name, view, columns }: TableDefinition): Call {
  const types = Object.entries(columns).map(([column, { type }]) => [column, type]);
  return call('adoptView', name, view, ...(types.length > 0 ? [Object.fromEntries(types)] : []));
}

/** A column's definition with the rules over it alone, which are taken out of `rules`. */
export function withRules(
  name: string,
  column: TableColumn,
  rules: Rules,
  inNewTable = false,
): ColumnDefinition {
  const alone = (columns: string[]): boolean => sameList(columns, [name]);
  const unique = take(rules.unique, alone) && true;
  const index = take(rules.indexes, alone) && true;
  // On an added column, `references` would bring an index that was not asked for.
  const key =
    unique || index || inNewTable ? take(rules.foreignKeys, ({ columns }) => alone(columns)) : undefined;
  if (!key) return { ...column, unique, index };
  const target = { table: key.references.table, column: key.references.columns[0] };
  const dotted = `${target.table}${target.column}`.includes('.');
  const references = dotted ? target : `${target.table}.${target.column}`;
  return { ...column, unique, index: unique && index, references, onDelete: key.onDelete };
}

/** Only the lists that hold something, or undefined if none does. */
export function listed(rules: ChangeableRules & { checks?: Sql[] }): ChangeableRules | undefined {
  const entries = Object.entries(rulesOf(rules)).filter(([, list]) => list.length > 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function take<T>(list: T[], matches: (item: T) => boolean): T | undefined {
  const place = list.findIndex(matches);
  return place < 0 ? undefined : list.splice(place, 1)[0];
}
