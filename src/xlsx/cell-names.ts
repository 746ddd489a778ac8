export const SHEET_ROWS = 1_048_576;

/** `A` for 0, and `AA` for 26. */
export function columnName(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnName(Math.floor(index / 26) - 1) + last;
}

/** `B7` is in row 7, and in the column with the index 1. */
export function placeOf(name: string): { row: number; column: number } | undefined {
  const [, letters, row] = /^\$?([A-Za-z]{1,3})\$?(\d{1,7})$/.exec(name) ?? [];
  if (!letters) return undefined;
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = column * 26 + (letters.charCodeAt(at) & 31);
  return { row: Number(row), column: column - 1 };
}
