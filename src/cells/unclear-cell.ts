/** Why a cell cannot be read for sure. */
export class UnclearCell {
  constructor(readonly message: string) {}
}

/** From a cell that is not blank, or one item of it, to the text that a form would post. */
export type CellReader = (cell: string) => string | UnclearCell;

/** Enough of a user's text to find it by. */
export function excerpt(text: string, most = 60): string {
  return text.length > most ? `${text.slice(0, most).replace(/\p{Surrogate}$/u, '')}…` : text;
}
