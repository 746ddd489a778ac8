/** Something wrong with a file. `row` counts as a spreadsheet does; `column` is the file's own heading. */
export interface CsvProblem {
  row?: number;
  column?: string;
  value?: string;
  message: string;
  /** The row's record is locked or archived. */
  isConflict?: boolean;
}

/** Why a cell cannot be read for sure. */
export class UnclearCell {
  constructor(readonly message: string) {}
}

/** The file cannot be read any further. */
export class CsvRefusal extends Error {
  constructor(
    message: string,
    readonly row?: number,
    readonly status = 422,
  ) {
    super(message);
  }
}

/** Enough of a user's text to find it by. */
export function excerpt(text: string, most = 60): string {
  return text.length > most ? `${text.slice(0, most).replace(/\p{Surrogate}$/u, '')}…` : text;
}
