import { kinds } from '../model/kinds.js';
import { t } from '../support/translate.js';
import type { FileColumn } from './columns.js';
import type { CsvProblem } from './problem.js';
import type { Row, Table } from './read-table.js';
import { VERSION_HEADING } from './row-version.js';

/** A row whose cells cannot be trusted to lie under their headings, or that is no record at all. */
export function shapeProblem(table: Table, row: Row, columns: readonly FileColumn[]): CsvProblem | undefined {
  const expected = table.headings.cells.findLastIndex(isFilled) + 1;
  const values = { count: row.cells.length, expected, delimiter: table.delimiter };
  const problem = (message: string): CsvProblem => ({ row: row.number, message });

  // A row that is typed below an export has no version, and need not end in a delimiter for it.
  if (row.cells.length < expected - Number(table.headings.cells[expected - 1] === VERSION_HEADING)) {
    return problem(
      t('This row ends after {count} of the {expected} columns. Complete it, or remove it.', values),
    );
  }
  if (row.cells.findLastIndex(isFilled) >= expected) {
    return problem(
      t(
        'This row has more cells than the {expected} headings. Put quotes around any text that holds "{delimiter}".',
        values,
      ),
    );
  }
  return row === table.rows[0] && table.rows.length > 1 && isUnits(row, columns)
    ? problem(t('This row seems to hold units, not values. Remove it.'))
    : undefined;
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}

function isUnits({ cells }: Row, columns: readonly FileColumn[]): boolean {
  const filled = columns.filter(({ index }) => isFilled(cells[index]));
  return (
    filled.length > 0 &&
    filled.every(({ index, field }) => kinds[field.kind].numeric && !/[\p{Nd}-]/u.test(cells[index]))
  );
}
