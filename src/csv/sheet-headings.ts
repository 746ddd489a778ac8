import type { SheetRow } from '../xlsx/read/sheet-reader.js';
import type { Sheet, Workbook } from '../xlsx/read/workbook.js';
import type { TableOptions } from './read-table.js';

/** The headings must be among the first rows that are not empty. */
const HEAD_ROWS = 30;

export interface SheetHeadings {
  sheet: Sheet;
  number: number;
  /** By the index of their column, from left to right. */
  texts: Map<number, string>;
  /** How many fields they name. */
  points: number;
}

/** The first row that names the most fields. None in an empty sheet. */
export async function headingsOf(
  workbook: Workbook,
  sheet: Sheet,
  score: TableOptions['score'],
): Promise<SheetHeadings | undefined> {
  const merges = await workbook.mergesOf(sheet);
  let best: SheetHeadings | undefined;
  let above: SheetRow | undefined;
  let count = 0;

  /** `City` below a merged `Billing` is `Billing: City`, if that names a field. */
  const headingAt = (column: number, text: string): string => {
    const group = (merges.get(above?.number ?? 0) ?? [])
      .slice(0, 200)
      .find((merge) => merge.column <= column && column <= merge.lastColumn);
    const both = group && `${above?.cells.get(group.column)?.text}: ${text}`;
    return both && score([both]) > 0 ? both : text;
  };

  for await (const row of workbook.rowsOf(sheet)) {
    const texts = new Map(
      [...row.cells]
        .filter(([, { text }]) => text.trim() !== '')
        .sort(([a], [b]) => a - b)
        .map(([column, { text }]) => [column, headingAt(column, text.trim())]),
    );
    const points = score([...texts.values()]);
    // Headings that are merged over two rows end in the lower one.
    const goesOn = merges.get(best?.number ?? 0)?.some(({ lastRow }) => lastRow >= row.number);
    if (texts.size > 0 && (!best || points > best.points || (goesOn && points === best.points)))
      best = { sheet, number: row.number, texts, points };
    above = row;
    if (++count === HEAD_ROWS) break;
  }
  return best;
}
