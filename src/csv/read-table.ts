import { Readable } from 'node:stream';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import type { TypedCell } from '../cells/typed-cell.js';
import { t } from '../support/translate.js';
import { yielder } from '../support/yielder.js';
import { CsvRefusal } from './problem.js';

/** Tab wins a tie, so that the cells of a lone column may hold commas. */
const DELIMITERS = ['\t', ',', ';', '|'];
export const MOST_COLUMNS = 1000;
/** The headings must be among the first rows and characters. */
const HEAD = { rows: 30, characters: 100_000 };
const CHUNK_BYTES = 16 * 1024;

export interface Row {
  /** As a spreadsheet counts: from 1, with titles, headings and empty rows. */
  number: number;
  cells: string[];
  /** In a workbook: those of its cells that are not text. */
  typed?: (TypedCell | undefined)[];
}

export interface Table {
  /** Empty for a workbook. */
  delimiter: string;
  headings: Row;
  /** Those below the headings that are not empty. */
  rows: Row[];
  /** A workbook's sheets, and the one that was read. */
  sheets?: string[];
  sheet?: string;
  /** That sheet's columns that were left out for want of a heading, such as `column H`. */
  unheaded?: string[];
}

export interface TableOptions {
  /** How many different columns these cells name. The first row that names the most has the headings. */
  score(cells: readonly string[]): number;
  mostRows: number;
}

/** Finds the delimiter and the headings. Spaces around a cell are dropped, unless they are inside its quotes. */
export async function readTable(whole: string, { score, mostRows }: TableOptions): Promise<Table> {
  // A spreadsheet obeys this line and does not show it.
  const [hint = '', declared] = /^"?sep=([^\r\n"])"?[ \t]*(?:\r\n?|\n)/i.exec(whole) ?? [];
  const text = whole.slice(hint.length);
  if (!/[^\s,;|"]/.test(text)) throw new CsvRefusal(t('The file is empty.'));
  const { delimiter, headings } = findHeadings(text, declared ? [declared] : DELIMITERS, score);

  const rows: Row[] = [];
  const parser = Readable.from(chunksOf(Buffer.from(text))).pipe(parse(optionsFor(delimiter)));
  let number = 0;
  try {
    for await (const cells of parser as AsyncIterable<string[]>) {
      if (cells.length > MOST_COLUMNS) throw tooManyColumns(number + 1);
      if (++number > headings.number && !isEmpty(cells)) rows.push({ number, cells });
      if (rows.length > mostRows || number > mostRows * 10) throw tooManyRows(mostRows);
    }
  } catch (error) {
    throw error instanceof CsvError ? misquoted(error) : error;
  }
  return { delimiter, headings, rows };
}

function findHeadings(text: string, delimiters: string[], score: TableOptions['score']): Omit<Table, 'rows'> {
  const candidates = delimiters.flatMap((delimiter) =>
    firstRows(text, delimiter).map((headings) => ({ delimiter, headings, points: score(headings.cells) })),
  );
  // Ties go to the earlier row, and then to the delimiter that splits it further.
  const [best] = candidates.sort(
    (a, b) =>
      b.points - a.points ||
      a.headings.number - b.headings.number ||
      b.headings.cells.length - a.headings.cells.length,
  );
  if (best) return best;
  throw new CsvRefusal(
    t('The file has no headings in its first {count} rows. Check that each quote is closed.', {
      count: HEAD.rows,
    }),
  );
}

function firstRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  const keep = (cells: string[]): string[] => (rows.push({ number: rows.length + 1, cells }), cells);
  try {
    parseAtOnce(text.slice(0, HEAD.characters), { ...optionsFor(delimiter), to: HEAD.rows, on_record: keep });
  } catch (error) {
    // The delimiter may be the wrong one, or the text cut inside a quote. The full reading will tell.
    if (!(error instanceof CsvError)) throw error;
  }
  return rows.filter(({ cells }) => !isEmpty(cells));
}

function optionsFor(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    ignore_last_delimiters: MOST_COLUMNS + 1,
  };
}

async function* chunksOf(bytes: Buffer): AsyncGenerator<Buffer> {
  const yieldIfDue = yielder();
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    await yieldIfDue();
    yield bytes.subarray(start, start + CHUNK_BYTES);
  }
}

function isEmpty(cells: readonly string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}

function misquoted(error: CsvError): CsvRefusal {
  const message =
    error.code === 'CSV_QUOTE_NOT_CLOSED'
      ? t('A quote opens in this row and never closes. Close it, or write it twice inside quotes.')
      : t('A cell in this row goes on after its closing quote. Inside quotes, write each quote twice.');
  return new CsvRefusal(message, Number(error.records) + 1);
}

export function tooManyRows(count: number): CsvRefusal {
  const message = t('The file has more than {count} rows. Split it, and import each part.', { count });
  return new CsvRefusal(message, undefined, 413);
}

export function tooManyColumns(row: number): CsvRefusal {
  return new CsvRefusal(t('This row has more than {count} cells.', { count: MOST_COLUMNS }), row, 413);
}
