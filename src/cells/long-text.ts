import { t } from '../support/translate.js';

/** Excel calls a workbook damaged when a cell has more. */
const CELL_CHARACTERS = 32_767;
const NOTE = /\[… [^…]* …\]$/;

/** A text that is too long for a cell is cut, and ends by saying so. */
export function fitToCell(text: string): string {
  if (text.length <= CELL_CHARACTERS) return text;
  const note = `[… ${t('The rest does not fit in a cell. A CSV export has all of it.')} …]`;
  return text.slice(0, CELL_CHARACTERS - note.length).replace(/\p{Surrogate}$/u, '') + note;
}

/** The part of a text that `fitToCell` kept. None for a text that is whole. */
export function keptPartOf(cell: string): string | undefined {
  const note = cell.length > CELL_CHARACTERS / 2 && NOTE.exec(cell.slice(-500));
  return note ? cell.slice(0, -note[0].length) : undefined;
}
