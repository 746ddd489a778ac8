import { guard, linesOf } from '../cells/cell-text.js';
import { instantText } from '../cells/instant-text.js';
import { isNumeral, type TableColumn, type TableRow } from '../cells/table-column.js';
import type { Locale } from '../locale/locale.js';
import { isMissing } from '../support/types.js';

/** What a spreadsheet in this locale splits a file at, when it is opened with a double click. */
export function delimiterFor({ decimalMark }: Locale): string {
  return decimalMark === ',' ? ';' : ',';
}

export async function* csvChunks(
  columns: readonly TableColumn[],
  batches: AsyncIterable<readonly TableRow[]>,
  locale: Locale,
): AsyncGenerator<string> {
  const delimiter = delimiterFor(locale);
  // Without the byte-order mark, Excel reads UTF-8 as a Windows code page.
  yield `\uFEFF${linesOf([columns.map(({ heading }) => guard(heading))], delimiter)}`;
  for await (const rows of batches) {
    const cells = rows.map((row) => columns.map((column, index) => cellOf(row[index], column, locale)));
    yield linesOf(cells, delimiter);
  }
}

function cellOf(value: unknown, { type }: TableColumn, locale: Locale): string {
  if (isMissing(value)) return '';
  const text = value instanceof Date ? instantText(value, locale) : String(value);
  return type === 'number' && isNumeral(text) ? text.replace('.', locale.decimalMark) : guard(text);
}
