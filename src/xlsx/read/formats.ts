import { entryOf } from '../../support/memo.js';
import type { Archive } from './archive.js';
import { tooMuchData } from './workbook-error.js';
import { decoded, parse } from './xml.js';

/** What a cell's format makes of its number. */
export interface CellFormat {
  shows: 'number' | 'percent' | 'date' | 'time' | 'duration';
  /** For a code such as `007` or `01234-5678`: `0` and `#` stand for digits, and any other text is led by `\`. */
  mask?: readonly string[];
  /** The decimal places of a format that is nothing more than `0.00`. */
  places?: number;
}

export const GENERAL: CellFormat = { shows: 'number' };
const MOST_STYLES = 500_000;
const LONGEST_CODE = 255;
const TOKEN = /"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|./gi;

/** The formats that a workbook names by number only. Those from 27 on are East Asian and Thai. */
const BUILT_IN: [code: string, ...ranges: [from: number, to: number][]][] = [
  ['0.00', [2, 2]],
  ['0%', [9, 10], [67, 68]],
  ['h:mm', [18, 21], [32, 33], [45, 45], [47, 47], [75, 76], [78, 78], [80, 80]],
  ['[h]:mm', [46, 46], [79, 79]],
  ['y-m-d', [14, 22], [27, 36], [50, 58], [71, 81]],
];

/** The format of each style that a cell can name. */
export async function readFormats(archive: Archive, path: string): Promise<CellFormat[]> {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  // Conditional and named styles have the same elements, in other sections.
  let section: string | undefined;
  await parse(archive, path, {
    open(name, attributes) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      else if (name === 'xf' && section === 'cellXfs') ids.push(Number(attributes().numFmtId));
      else if (name === 'numFmt' && section === 'numFmts')
        codes.set(Number(attributes().numFmtId), decoded(attributes().formatCode).slice(0, LONGEST_CODE));
      if (ids.length + codes.size > MOST_STYLES) throw tooMuchData();
    },
    close(name) {
      if (name === section) section = undefined;
    },
  });
  const known = new Map<number, CellFormat>();
  return ids.map((id) => entryOf(known, id, () => formatOf(codes.get(id) ?? builtInCode(id))));
}

function builtInCode(id: number): string {
  const found = BUILT_IN.find(([, ...ranges]) => ranges.some(([from, to]) => id >= from && id <= to));
  return found?.[0] ?? 'General';
}

function formatOf(code: string): CellFormat {
  const all: string[] = code.match(TOKEN) ?? [];
  const tokens = all.includes(';') ? all.slice(0, all.indexOf(';')) : all;
  const has = (pattern: RegExp): boolean => tokens.some((token) => pattern.test(token));
  if (has(/^\[(h+|m+|s+)\]$/i)) return { shows: 'duration' };
  // An `m` is a month, unless hours or seconds are beside it.
  if (has(/^[hs]$/i)) return { shows: has(/^[dy]$/i) ? 'date' : 'time' };
  if (has(/^[dmy]$/i)) return { shows: 'date' };
  if (has(/^%$/)) return { shows: 'percent' };
  if (/^0\.0+$/.test(code)) return { shows: 'number', places: code.length - 2 };
  if (!has(/^0$/) || has(/^([.,?/@]|e[+-]|\[[<>=].*)$/i)) return GENERAL;
  const mask = tokens
    .filter((token) => !/^[[_*]/.test(token))
    .map((token) => (/^[0#\\]/.test(token) ? token : `\\${token.replaceAll('"', '')}`));
  return { shows: 'number', mask };
}
