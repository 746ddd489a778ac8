import type { Century } from '../cells/date-cells.js';
import type { CellOrder } from '../cells/read-dates.js';
import type { RequestValues } from '../http/request-values.js';
import type { DecimalMark } from '../locale/number-spelling.js';
import { CODE_PAGES } from './code-pages.js';

const LONGEST_SHEET_NAME = 100;

/** What the user has said about a file, where the file itself leaves a doubt. */
export interface FileStyle {
  encoding?: string;
  sheet?: string;
  decimalMark?: DecimalMark;
  dateOrder?: CellOrder;
  century?: Century;
  /** What becomes of the owned rows that the file lacks, though it has their owner. */
  missingRows?: 'keep' | 'remove';
}

export function styleIn(body: RequestValues): FileStyle {
  const among = <V extends string>(name: string, values: readonly V[]): V | undefined =>
    values.find((value) => value === body.first(name));
  return {
    encoding: among('encoding', Object.keys(CODE_PAGES)),
    sheet: body.first('sheet')?.slice(0, LONGEST_SHEET_NAME) || undefined,
    decimalMark: among('decimalMark', ['.', ',']),
    dateOrder: among('dateOrder', ['dmy', 'mdy', 'ymd']),
    century: among('century', ['19', '20']),
    missingRows: among('missingRows', ['keep', 'remove']),
  };
}
