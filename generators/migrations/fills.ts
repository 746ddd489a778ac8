import type { ColumnShape, Value } from '../../src/migrations/schema.js';
import { storedValue } from '../../src/migrations/stored-value.js';
import { describeType, type Table } from '../../src/migrations/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { findName, findPlace, flagText, sidesOf } from './names.js';
import type { PlanOptions } from './plan-options.js';

/** Finds the value for the existing rows of a column that is required from now on. */
export class Fills {
  readonly notes: string[] = [];
  readonly refusals: string[] = [];
  private readonly given = new Map<string, string>();

  constructor(
    wanted: Map<string, Table>,
    private readonly options: PlanOptions,
  ) {
    for (const flag of options.default ?? []) {
      const [left, value] = sidesOf('--default', flag, 'products.stock=0');
      const place = findPlace(left, [...wanted.keys()]);
      const column = place && findName(place.column, wanted.get(place.table)?.columns.keys() ?? []);
      if (!place || column === undefined)
        throw new PurlinError(`--default ${flag}: no model has such a column.`);
      this.given.set(`${place.table}.${column}`, value);
    }
  }

  /** Undefined if the column needs none, or if none was given: the migration then fails where rows need one. */
  async valueFor(
    table: string,
    name: string,
    column: ColumnShape,
    isNew: boolean,
  ): Promise<Value | undefined> {
    const place = `${table}.${name}`;
    const given = this.given.get(place);
    if (given !== undefined) return valueIn(given, place, column);
    if (!needsValue(column)) return undefined;

    const answer = await this.options.ask?.(
      `${place} is required. The value for existing rows (blank for none): `,
    );
    if (answer) return valueIn(answer, place, column);
    const flag = flagText('--default', `${place}=VALUE`);
    if (await this.options.hasRows?.(table, isNew ? undefined : name)) {
      this.refusals.push(
        `${place} is required, so it needs a default for the rows that ${table} has. Give the property an ` +
          `initializer, or make it optional until each row has a value, or add: ${flag}`,
      );
    } else {
      this.notes.push(
        `${place} is required and has no default, so this migration fails on a database with rows that lack it. ` +
          `For those, give its step a last argument: { fill: ... }`,
      );
    }
    return undefined;
  }
}

export function needsValue(column: ColumnShape): boolean {
  return !column.nullable && column.default === undefined;
}

function valueIn(text: string, place: string, column: ColumnShape): Value {
  const stored = storedValue(text, column, 'sqlite');
  if (stored === undefined) {
    throw new PurlinError(`${JSON.stringify(text)} does not fit ${place}, which is ${describeType(column)}.`);
  }
  if (column.type === 'boolean') return stored === 1;
  return column.type === 'integer' || column.type === 'number' ? Number(stored) : text;
}
