import { join } from 'node:path';
import { defaultDatabase } from '../../src/databases/defaults.js';
import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import type {
  ChangeableRules,
  ColumnDefinition,
  ColumnShape,
  ForeignKey,
  JoinTable,
  Migration,
  Schema,
  TableRules,
} from '../../src/migrations/schema.js';
import { rulesOf, sameList, tableOf, type Table } from '../../src/databases/schema/table.js';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { importSource } from './import-source.js';
import { readTableNotes, type NotedTable, type TableNotes } from './table-notes.js';

/** The schema that an app's migrations so far make, found without a database. */
export async function replayMigrations(root: string): Promise<RecordingSchema> {
  const names = migrationNamesIn(root);
  const notes = readTableNotes(root) ?? { since: names.at(-1) ?? '', meanings: [], leftAlone: [] };
  const schema = new RecordingSchema(notes);
  for (const [place, name] of names.entries()) {
    schema.lastMigration = name;
    try {
      const { up } = importSource(join(root, 'migrations', `${name}.ts`)) as Partial<Migration>;
      if (typeof up !== 'function') throw new PurlinError('It must export a function up(schema).');
      await up(schema);
    } catch (cause) {
      const known = cause instanceof PurlinError || cause instanceof SyntaxError;
      const hint = known
        ? ''
        : '\nIt was run without a database. Put what needs rows inside: if (!schema.isReplay) { ... }';
      throw new PurlinError(`Could not read migrations/${name}.ts: ${messageOf(cause)}${hint}`, { cause });
    }
    const next = names.at(place + 1);
    for (const noted of notes.meanings)
      if (noted.after >= name && (next === undefined || noted.after < next)) schema.note(noted);
  }
  return schema;
}

/** Keeps track of what steps would do. It passes over plain SQL, and over steps on tables that plain SQL made. */
export class RecordingSchema implements Schema {
  readonly dialect = defaultDatabase.name;
  readonly isReplay = true;
  readonly tables = new Map<string, Table>();
  readonly views = new Set<string>();
  /** The tables, columns and rules that no model called for: those adopted, and the indexes of `addIndex`. */
  readonly kept = new Set<object>();
  lastMigration = '';
  /** The migration that made each table. */
  readonly madeBy = new Map<Table, string>();
  /** The tables whose meanings are in the notes. */
  readonly noted = new Set<Table>();
  /** The columns whose meanings were found in this run, and how. */
  readonly recalled = new Map<ColumnShape, 'read' | 'guessed'>();
  private readonly checks = new Map<Table, Map<string, string>>();

  constructor(readonly notes: TableNotes) {}

  async createTable(
    name: string,
    columns: Record<string, ColumnDefinition>,
    rules?: TableRules,
  ): Promise<void> {
    this.tables.set(name, tableOf(columns, rules));
    this.madeBy.set(this.table(name), this.lastMigration);
  }

  async adoptTable(
    name: string,
    columns: Record<string, ColumnDefinition>,
    rules?: TableRules,
  ): Promise<void> {
    await this.createTable(name, columns, rules);
    const table = this.table(name);
    const parts = [table, ...table.columns.values(), ...table.unique, ...table.indexes, ...table.foreignKeys];
    for (const part of parts) this.kept.add(part);
  }

  async adoptView(name: string): Promise<void> {
    this.views.add(name);
  }

  async renameTable(from: string, to: string): Promise<void> {
    for (const key of this.keysTo(from)) key.references.table = to;
    this.tables.set(to, this.table(from));
    this.tables.delete(from);
  }

  async dropTable(...names: string[]): Promise<void> {
    for (const name of names) this.tables.delete(name);
  }

  async addColumn(table: string, name: string, definition: ColumnDefinition): Promise<void> {
    const added = tableOf({ [name]: definition });
    for (const entry of added.columns) this.table(table).columns.set(...entry);
    await this.addRules(table, added);
  }

  async changeColumn(table: string, name: string, shape: ColumnShape): Promise<void> {
    const column = this.table(table).columns.get(name);
    if (column) Object.assign(column, shapeIn(shape));
  }

  async renameColumn(name: string, from: string, to: string): Promise<void> {
    const table = this.table(name);
    table.columns = new Map(
      [...table.columns].map(([column, shape]) => [column === from ? to : column, shape]),
    );
    const lists = [
      ...table.unique,
      ...table.indexes,
      ...table.foreignKeys.map(({ columns }) => columns),
      ...this.keysTo(name).map(({ references }) => references.columns),
    ];
    for (const list of lists) if (list.includes(from)) list[list.indexOf(from)] = to;
  }

  async dropColumn(name: string, column: string): Promise<void> {
    const table = this.table(name);
    table.columns.delete(column);
    table.unique = table.unique.filter((columns) => !columns.includes(column));
    table.indexes = table.indexes.filter((columns) => !columns.includes(column));
    table.foreignKeys = table.foreignKeys.filter(({ columns }) => !columns.includes(column));
  }

  async addRules(name: string, rules: ChangeableRules): Promise<void> {
    const { unique, indexes, foreignKeys } = rulesOf(rules);
    const table = this.table(name);
    table.unique.push(...unique);
    table.indexes.push(...indexes);
    table.foreignKeys.push(...foreignKeys);
  }

  async dropRules(name: string, rules: ChangeableRules): Promise<void> {
    const { unique, indexes, foreignKeys } = rulesOf(rules);
    const table = this.table(name);
    for (const columns of unique) await this.dropIndex(name, columns, { unique: true });
    for (const columns of indexes) await this.dropIndex(name, columns);
    table.foreignKeys = table.foreignKeys.filter((key) => !foreignKeys.some((other) => sameLink(key, other)));
  }

  async addIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    const index = [...columns];
    this.kept.add(index);
    this.table(table)[unique ? 'unique' : 'indexes'].push(index);
  }

  async dropIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    const lists = this.table(table)[unique ? 'unique' : 'indexes'];
    const place = lists.findLastIndex((list) => sameList(list, columns));
    if (place >= 0) lists.splice(place, 1);
  }

  async addCheck(table: string, name: string, condition: string): Promise<void> {
    this.checksOf(this.table(table)).set(name, condition);
  }

  async dropCheck(table: string, name: string): Promise<void> {
    this.checksOf(this.table(table)).delete(name);
  }

  moveToJoinTable(table: string, column: string): Promise<void> {
    return this.dropColumn(table, column);
  }

  moveFromJoinTable(_table: string, _column: string, join: JoinTable): Promise<void> {
    return this.dropTable(join.table);
  }

  async changeHistory(): Promise<void> {}

  async releaseFiles(): Promise<void> {}

  async query(): Promise<never[]> {
    return [];
  }

  table(name: string): Table {
    return this.tables.get(name) ?? tableOf({});
  }

  /** Those of `addCheck`, by name. */
  checksOf(table: Table): Map<string, string> {
    const checks = this.checks.get(table) ?? new Map<string, string>();
    this.checks.set(table, checks);
    return checks;
  }

  note({ table: name, key, columns }: NotedTable): void {
    const table = this.table(name);
    for (const [column, meaning] of Object.entries(columns))
      Object.assign(table.columns.get(column) ?? {}, meaning);
    if (key) this.orderKey(table, key);
    this.noted.add(table);
  }

  orderKey(table: Table, key: string[]): void {
    const placeOf = (name: string): number => (key.includes(name) ? key.indexOf(name) : key.length);
    table.columns = new Map([...table.columns].sort(([one], [other]) => placeOf(one) - placeOf(other)));
  }

  private keysTo(name: string): ForeignKey[] {
    const keys = [...this.tables.values()].flatMap(({ foreignKeys }) => foreignKeys);
    return keys.filter(({ references }) => references.table === name);
  }
}

export function shapeIn(column: ColumnShape): ColumnShape {
  const { type, length, precision, scale, nullable, choices, holds, derived } = column;
  return {
    type,
    length,
    precision,
    scale,
    nullable: nullable || undefined,
    default: column.default,
    choices,
    holds,
    derived,
  };
}

/** Whether two foreign keys join the same columns, whatever they do on a delete. */
export function sameLink(one: ForeignKey, other: ForeignKey): boolean {
  return (
    sameList(one.columns, other.columns) &&
    one.references.table === other.references.table &&
    sameList(one.references.columns, other.references.columns)
  );
}
