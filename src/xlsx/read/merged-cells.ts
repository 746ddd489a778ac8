import { entryOf } from '../../support/memo.js';
import { placeOf } from '../cell-names.js';
import type { Archive } from './archive.js';
import type { CellValue } from './cell-values.js';
import type { SheetRow } from './sheet-reader.js';
import { tooMuchData } from './workbook-error.js';
import { wholeTags } from './xml.js';

const MOST_MERGES = 1_000_000;
const MERGE = /<(?:[\w.-]+:)?mergeCell\s+ref\s*=\s*["']([\w$]+):([\w$]+)/g;

export interface Merge {
  column: number;
  lastColumn: number;
  lastRow: number;
}

/** A sheet's merged cells, by the row that they start in. */
export type Merges = ReadonlyMap<number, readonly Merge[]>;

/** They are listed after all the rows, and a search finds them far sooner than the parser would. */
export async function readMerges(archive: Archive, path: string): Promise<Merges> {
  const merges = new Map<number, Merge[]>();
  let count = 0;
  for await (const xml of wholeTags(archive, path)) {
    if (!xml.includes('mergeCell')) continue;
    for (const [, from, to] of xml.matchAll(MERGE)) {
      const [first, last] = [placeOf(from), placeOf(to)];
      if (!first || !last) continue;
      const merge = { column: first.column, lastColumn: last.column, lastRow: last.row };
      entryOf(merges, first.row, () => []).push(merge);
      if (++count > MOST_MERGES) throw tooMuchData();
    }
  }
  return merges;
}

/** Gives a function to call with each row in turn. A cell that is merged down several rows holds for each of them. */
export function mergeFiller(merges: Merges): (row: SheetRow) => void {
  const open = new Map<number, { lastRow: number; value: CellValue }>();
  return ({ number, cells }) => {
    for (const [column, { lastRow, value }] of open) {
      if (lastRow < number) open.delete(column);
      else cells.set(column, value);
    }
    for (const { column, lastRow } of merges.get(number) ?? []) {
      const value = cells.get(column);
      if (value && lastRow > number) open.set(column, { lastRow, value });
    }
  };
}
