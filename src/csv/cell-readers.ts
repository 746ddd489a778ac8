import type { DateOrder } from '../locale/date-spelling.js';
import type { Field } from '../model/field.js';
import type { Kind } from '../model/kind.js';
import { kinds } from '../model/kinds.js';
import type { Locale } from '../locale/locale.js';
import type { DecimalMark } from '../locale/number-spelling.js';
import type { FileColumn } from './columns.js';
import { dateText, orderShownBy } from '../cells/date-cells.js';
import { inOneCurrency, markShownBy, numberText, usualMark } from '../cells/number-cells.js';
import { yielder } from '../support/yielder.js';
import type { CellReader } from '../cells/unclear-cell.js';
import type { Table } from './read-table.js';
import { wordReaderFor } from '../cells/word-cells.js';

const NUMBERS: Kind['cell'][] = ['whole', 'decimal', 'float'];
const DATES: Kind['cell'][] = ['day', 'instant'];

/** What the user has said about a file, where the file itself leaves a doubt. */
export interface FileStyle {
  encoding?: string;
  sheet?: string;
  decimalMark?: DecimalMark;
  dateOrder?: DateOrder;
}

/**
 * A reader for each column. `1,234` and `01/02/2024` are read as the column's other cells prove, or failing
 * that the other columns'. Where cells prove both ways, nothing is assumed.
 */
export async function cellReadersFor(
  table: Table,
  columns: readonly FileColumn[],
  locale: Locale,
  chosen: FileStyle,
): Promise<Map<FileColumn, CellReader>> {
  const cellOf = (column: FileColumn): Kind['cell'] => kinds[plainFieldOf(column).kind].cell;
  const numbers = columns.filter((column) => NUMBERS.includes(cellOf(column)));
  const dates = columns.filter((column) => DATES.includes(cellOf(column)));
  const marks = await evidenceIn(table, numbers, markShownBy);
  const orders = await evidenceIn(table, dates, (cell) => orderShownBy(cell, locale));

  const readerFor = (column: FileColumn): CellReader => {
    const field = plainFieldOf(column);
    if (numbers.includes(column)) {
      const shown = marks(column);
      const style = {
        known: chosen.decimalMark ?? only(shown),
        usual: shown.size === 0 ? usualMark(table.delimiter, locale) : undefined,
        isChosen: chosen.decimalMark !== undefined,
      };
      return inOneCurrency((cell) => numberText(cell, field, style));
    }
    if (dates.includes(column)) {
      const order = chosen.dateOrder ?? only(orders(column));
      return (cell) => dateText(cell, field, locale, order);
    }
    return cellOf(column) === 'word' || field.choices.length > 0 ? wordReaderFor(field) : (cell) => cell;
  };
  return new Map(columns.map((column) => [column, readerFor(column)]));
}

async function evidenceIn<T>(
  { rows }: Table,
  columns: readonly FileColumn[],
  shownBy: (cell: string) => T | undefined,
): Promise<(column: FileColumn) => Set<T>> {
  const yieldIfDue = yielder();
  const found = new Map(columns.map((column) => [column, new Set<T>()]));
  for (const { cells } of rows) {
    for (const [{ index, field }, proved] of found) {
      const shown = cells[index] && !field.item ? shownBy(cells[index]) : undefined;
      if (shown) proved.add(shown);
    }
    await yieldIfDue();
  }
  const anywhere = new Set([...found.values()].flatMap((proved) => [...proved]));
  return (column) => (found.get(column)?.size ? found.get(column)! : anywhere);
}

function plainFieldOf({ field }: FileColumn): Field {
  return field.item ?? field;
}

function only<T>(set: ReadonlySet<T>): T | undefined {
  return set.size === 1 ? [...set][0] : undefined;
}
