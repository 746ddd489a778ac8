import { unguard } from './cell-text.js';
import type { TypedCell } from './typed-cell.js';

/** One cell of a file. */
export interface Cell {
  text: string;
  typed?: TypedCell;
  /** It is marked as text, so no spreadsheet has made a number or a date of it. */
  isLiteral: boolean;
}

/** `typed` is there for a workbook's row, whose other cells are text. In a CSV file, `="007"` marks a text. */
export function cellOfRow(row: { cells: string[]; typed?: (TypedCell | undefined)[] }, index: number): Cell {
  const text = row.cells[index] ?? '';
  if (row.typed) return { text, typed: row.typed[index], isLiteral: !row.typed[index] };
  const literal = text.startsWith('="') ? /^="((?:[^"]|"")*)"$/.exec(text)?.[1] : undefined;
  if (literal === undefined) return { text: unguard(text), isLiteral: false };
  return { text: literal.replaceAll('""', '"'), isLiteral: true };
}

export function isBlank({ text, typed }: Cell): boolean {
  return !typed && text.trim() === '';
}
