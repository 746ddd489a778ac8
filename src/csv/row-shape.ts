import { kinds } from '../model/kinds.js';
import { invariantNumber } from '../locale/number-spelling.js';
import { t } from '../support/translate.js';
import type { FileColumn } from './columns.js';
import type { CsvProblem } from './problem.js';
import type { Row, Table } from './read-table.js';

const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt|somme|suma|totaal|totale|итого|合計|合计):?$/i;

/** A row whose cells cannot be trusted to lie under their headings, or that is no record at all. */
export function shapeProblem(table: Table, row: Row, columns: readonly FileColumn[]): CsvProblem | undefined {
  const expected = table.headings.cells.findLastIndex(isFilled) + 1;
  const values = { count: row.cells.length, expected };
  const problem = (message: string): CsvProblem => ({ row: row.number, message });

  if (row.cells.length < expected) {
    return problem(
      t('This row ends after {count} of the {expected} columns. Complete it, or remove it.', values),
    );
  }
  if (row.cells.findLastIndex(isFilled) >= expected) {
    return problem(
      t(
        'This row has more cells than the {expected} headings. Put quotes around any text that holds "{delimiter}".',
        {
          expected,
          delimiter: table.delimiter,
        },
      ),
    );
  }
  if (row === table.rows[0] && table.rows.length > 1 && isUnits(row, columns)) {
    return problem(t('This row seems to hold units, not values. Remove it.'));
  }
  return row === table.rows.at(-1) && isTotal(table, row)
    ? problem(t('This row adds up the rows above it. Remove it.'))
    : undefined;
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}

function isUnits({ cells }: Row, columns: readonly FileColumn[]): boolean {
  const filled = columns.filter(({ index }) => isFilled(cells[index]));
  return (
    filled.length > 0 &&
    filled.every(({ index, field }) => kinds[field.kind].numeric && !/\p{Nd}/u.test(cells[index]))
  );
}

function isTotal({ rows }: Table, { cells }: Row): boolean {
  if (rows.length < 3 || !cells.some((cell) => TOTAL.test(cell))) return false;
  return (['.', ','] as const).some((mark) => {
    const amount = (cell = ''): number => Number(invariantNumber(cell, mark) ?? 0);
    return cells.some((cell, index) => {
      const sum = rows.slice(0, -1).reduce((total, row) => total + amount(row.cells[index]), 0);
      return sum !== 0 && Math.abs(sum - amount(cell)) < 0.005;
    });
  });
}
