import { keyOf, sameList, type Table } from '../../src/databases/schema/table.js';
import type { ColumnShape, JoinTable } from '../../src/migrations/schema.js';
import { shapeIn } from './recording-schema.js';
import { call, columnCalls, tableCall, type Step } from './steps.js';

/** A column of a join table, and the table that it refers to. */
export interface Side {
  column: string;
  target: string;
}

/** The side that is edited comes first. Undefined for a table that holds more than links. */
export function sidesOfJoin(table: Table): [Side, Side] | undefined {
  const sides = keyOf(table).flatMap((column) => {
    const target = targetOf(table, column);
    return target === undefined ? [] : { column, target };
  });
  return table.columns.size === 2 && sides.length === 2 ? [sides[0], sides[1]] : undefined;
}

/** The table that a column refers to on its own. */
export function targetOf(table: Table, column: string): string | undefined {
  return table.foreignKeys.find(({ columns }) => sameList(columns, [column]))?.references.table;
}

/** The sides of a join table in the order of two tables, if it links those. */
export function sidesBetween(join: Table, one: string, other: string | undefined): [Side, Side] | undefined {
  const [first, second] = sidesOfJoin(join) ?? [];
  if (!first || !second) return undefined;
  if (first.target === one && second.target === other) return [first, second];
  return second.target === one && first.target === other ? [second, first] : undefined;
}

/** The same links, held once as a column of a table and once as a join table. */
export interface TwoForms {
  tableName: string;
  /** With the column. */
  table: Table;
  column: string;
  names: JoinTable;
  join: Table;
}

export function stepToJoinTable({ tableName, table, column, names, join }: TwoForms): Step {
  const shape = shapeIn(table.columns.get(column) as ColumnShape);
  return {
    title: `move ${column} to ${names.table}`,
    subjects: [tableName],
    up: [tableCall('createTable', names.table, join), call('moveToJoinTable', tableName, column, names)],
    down: [
      ...columnCalls(tableName, table, column),
      call('moveFromJoinTable', tableName, column, names),
      ...(shape.nullable ? [] : [call('changeColumn', tableName, column, shape)]),
    ],
  };
}

export function stepFromJoinTable(forms: TwoForms): Step {
  const { up, down, subjects } = stepToJoinTable(forms);
  return { title: `move ${forms.names.table} to ${forms.column}`, subjects, up: down, down: up };
}
