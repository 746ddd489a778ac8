import { excerpt } from '../cells/unclear-cell.js';
import { t } from '../support/translate.js';
import { columnName } from '../xlsx/cell-names.js';
import { MOST_CELLS } from '../xlsx/read/strings.js';
import { tooMuchData, WorkbookError } from '../xlsx/read/workbook-error.js';
import { Workbook, type Sheet } from '../xlsx/read/workbook.js';
import type { OpenOptions } from './open-table.js';
import { CsvRefusal } from './problem.js';
import { MOST_COLUMNS, tooManyColumns, tooManyRows, type Row, type Table } from './read-table.js';
import { headingsOf, type SheetHeadings } from './sheet-headings.js';

export async function readWorkbook(bytes: Buffer, options: OpenOptions): Promise<Table> {
  let sheets: string[] | undefined;
  try {
    const workbook = await Workbook.open(bytes, options.mostUnpackedBytes);
    const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
    const offered = visible.length > 0 ? visible : workbook.sheets;
    sheets = offered.map(({ name }) => name);
    const headings = await chooseSheet(workbook, offered, options);
    return {
      ...(await tableBelow(workbook, headings, options.mostRows)),
      sheets,
      sheet: headings.sheet.name,
    };
  } catch (error) {
    const refusal =
      error instanceof WorkbookError ? new CsvRefusal(error.message, undefined, error.status) : error;
    if (refusal instanceof CsvRefusal) refusal.sheets = sheets;
    throw refusal;
  }
}

/** The one that was asked for, or else the one whose headings fit far better than any other's. */
async function chooseSheet(
  workbook: Workbook,
  offered: readonly Sheet[],
  { sheet: asked, score }: OpenOptions,
): Promise<SheetHeadings> {
  const sheets = asked ? offered.filter(({ name }) => name === asked) : offered;
  const namesOf = (some: readonly Sheet[]): string => excerpt(some.map(({ name }) => name).join(', '), 300);
  if (sheets.length === 0) {
    const values = { name: excerpt(asked ?? ''), names: namesOf(offered) };
    throw new CsvRefusal(t('The workbook has no sheet "{name}". Choose one of these: {names}.', values));
  }
  const found: SheetHeadings[] = [];
  for (const sheet of sheets) {
    const headings = await headingsOf(workbook, sheet, score);
    if (headings) found.push(headings);
  }
  const [best] = found.toSorted((a, b) => b.points - a.points);
  if (!best) throw new CsvRefusal(asked ? t('The sheet is empty.') : t('The file is empty.'));
  const rivals = found.filter(({ points }) => points > best.points / 2).map(({ sheet }) => sheet);
  if (rivals.length <= 1) return best;
  throw new CsvRefusal(
    t('Several sheets could be meant: {names}. Choose the sheet to import.', { names: namesOf(rivals) }),
  );
}

/** Only the columns that have a heading are kept, so a note far out on the sheet makes no row longer. */
async function tableBelow(workbook: Workbook, headings: SheetHeadings, mostRows: number): Promise<Table> {
  const columns = [...headings.texts.keys()];
  if (columns.length > MOST_COLUMNS) throw tooManyColumns(headings.number);
  const rows: Row[] = [];
  const unheaded = new Set<number>();
  for await (const { number, cells } of workbook.rowsOf(headings.sheet)) {
    if (number <= headings.number) continue;
    for (const [column, { text }] of cells)
      if (!headings.texts.has(column) && text.trim()) unheaded.add(column);
    const values = columns.map((column) => cells.get(column));
    if (!values.some((value) => value?.text.trim())) continue;
    rows.push({
      number,
      cells: values.map((value) => value?.text ?? ''),
      typed: values.map((value) => value?.typed),
    });
    if (rows.length > mostRows) throw tooManyRows(mostRows);
    if (rows.length * columns.length > MOST_CELLS) throw tooMuchData();
  }
  return {
    delimiter: '',
    headings: { number: headings.number, cells: [...headings.texts.values()] },
    rows,
    unheaded: [...unheaded].map((column) => t('column {name}', { name: columnName(column) })),
  };
}
