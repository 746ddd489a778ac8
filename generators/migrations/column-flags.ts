import type { Table } from '../../src/databases/schema/table.js';
import { PurlinError } from '../../src/support/errors.js';
import { findName, findPlace } from './names.js';
import type { PlanOptions } from './plan-options.js';

const FLAGS = {
  keepValues: '--keep-values',
  convert: '--convert',
  clear: '--clear',
  replace: '--replace',
  dropChoice: '--drop-choice',
} as const;

type Flag = keyof typeof FLAGS;

/** The flags that say what becomes of a column's values. Each starts with `table.column`, under the new names. */
export class ColumnFlags {
  private readonly given = new Map<string, string[]>();

  constructor(wanted: Map<string, Table>, options: PlanOptions) {
    for (const flag of Object.keys(FLAGS) as Flag[]) {
      const namesValue = flag === 'replace' || flag === 'dropChoice';
      for (const text of options[flag] ?? []) {
        // Names and values may all hold dots, so each dot is tried.
        const ends = namesValue ? [...text.matchAll(/\./g)].map(({ index }) => index) : [text.length];
        const [found] = ends.flatMap((end) => {
          const place = findPlace(text.slice(0, end), [...wanted.keys()]);
          const column = place && findName(place.column, wanted.get(place.table)?.columns.keys() ?? []);
          return place && column ? { table: place.table, column, rest: text.slice(end + 1) } : [];
        });
        if (!found) {
          const example = `tasks.status${{ replace: '.doing=active', dropChoice: '.doing' }[flag as string] ?? ''}`;
          throw new PurlinError(
            `${FLAGS[flag]} ${text}: no model has such a column. Write it like this: ${FLAGS[flag]} ${example}`,
          );
        }
        const { table, column, rest } = found;
        this.given.set(JSON.stringify([flag, table, column]), [...this.valuesOf(flag, table, column), rest]);
      }
    }
  }

  has(flag: Flag, table: string, column: string): boolean {
    return this.valuesOf(flag, table, column).length > 0;
  }

  /** What follows the column's name and a dot. */
  valuesOf(flag: Flag, table: string, column: string): string[] {
    return this.given.get(JSON.stringify([flag, table, column])) ?? [];
  }
}
