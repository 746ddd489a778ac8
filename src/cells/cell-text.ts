import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';

/** Text that a spreadsheet would run, and text that looks like such text once it is guarded. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** With an apostrophe before anything that a spreadsheet would take for a formula. */
export function guard(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Undoes `guard`, and leaves any other apostrophe alone. */
export function unguard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;
}

/** Rows as lines. Quotes also keep the spaces around a text, and every delimiter that a reader might try. */
export function linesOf(rows: string[][], delimiter: string): string {
  const others = new RegExp(`^\\s|\\s$|[${delimiter === ',' ? ';' : ''}\\t\\r\\n]`);
  return stringify(rows, { delimiter, record_delimiter: 'windows', quoted_match: others });
}

/** Several values in one cell: `Red; Green; "Black, matt"`. */
export function joinItems(items: readonly string[]): string {
  return stringify([items], { delimiter: '; ', eof: false, quoted_match: /^\s|\s$|[,;\r\n]/ });
}

/** Splits at semicolons and line breaks, or at commas where there is neither. */
export function splitItems(cell: string): string[] {
  const delimiter = /[;\r\n]/.test(cell.replace(/"[^"]*"/g, '')) ? ';' : ',';
  try {
    const lines = parse(cell, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
    });
    return lines.flat().filter((item) => item !== '');
  } catch {
    return [cell];
  }
}

/** What is left of a name when letter case, spacing and the way its accents are stored do not count. */
export function fold(text: string): string {
  const plain = text.normalize('NFKC').replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replace(/[–—]/g, '-');
  return plain.toLowerCase().replace(/\s+/g, ' ').trim();
}

/** As `fold`, and without punctuation: `Unit price`, `unit_price` and `unitPrice` are one word. */
export function squash(text: string): string {
  return fold(text).replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}
