import type { Reading } from './guess-encoding.js';

/** Something wrong with a file. `row` counts as a spreadsheet does; `column` is the file's own heading. */
export interface CsvProblem {
  row?: number;
  column?: string;
  value?: string;
  message: string;
  /** The row's record is locked or archived, or has changed since the export. */
  isConflict?: boolean;
}

/** The file cannot be read any further. */
export class CsvRefusal extends Error {
  /** Those of the workbook, for the user to choose from. */
  sheets?: string[];
  /** Likewise, how its words read in the likeliest encodings. */
  readings?: Reading[];

  constructor(
    message: string,
    readonly row?: number,
    readonly status = 422,
  ) {
    super(message);
  }
}
