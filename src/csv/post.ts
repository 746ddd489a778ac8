import type { UnclearCell } from '../cells/unclear-cell.js';
import { t } from '../support/translate.js';
import type { CellChecker } from './cell-checker.js';
import type { FileColumn } from './columns.js';
import type { CsvProblem } from './problem.js';
import type { Row } from './read-table.js';

/** The line of the file that each part of a post comes from, by its name or by the start of an owned row's names. */
export type Places = ReadonlyMap<string, Row>;

/** What a record's form would have been posted, and the cells that could not be read for it. */
export class Post {
  readonly values: Record<string, string[]> = {};
  readonly problems: CsvProblem[] = [];
  /** The names of those cells. The form's errors about them say nothing new. */
  readonly unread = new Set<string | undefined>();
  readonly causes: UnclearCell[] = [];
  places?: Map<string, Row>;
  setsWithheld = false;

  constructor(private readonly cells: CellChecker) {}

  get hasProblems(): boolean {
    return this.problems.length > 0;
  }

  get isEmpty(): boolean {
    return !this.hasProblems && Object.keys(this.values).length === 0;
  }

  set(name: string, texts: string[]): void {
    this.values[name] = texts;
  }

  place(name: string, line: Row): void {
    (this.places ??= new Map()).set(name, line);
  }

  refuse(line: Row, column: FileColumn | undefined, cause: UnclearCell, name = column?.field.name): void {
    this.problems.push(this.cells.problem(line, column, cause));
    this.causes.push(cause);
    this.unread
      .add(name)
      .add(undefined)
      .add(name?.replace(/[[.].*/, ''));
  }
}

/** An error of the form or the repository, at the cell that it is about. */
export function problemAt(
  cells: CellChecker,
  columns: readonly FileColumn[],
  { first, places }: { first: Row; places?: Places },
  { field: name = '', message }: { field?: string; message: string },
): CsvProblem {
  const line = places?.get(name) ?? places?.get(name.replace(/\].*/, '].')) ?? first;
  const path = name.replace(/\[\d+\]/g, '');
  const column = columns.find(({ field }) => field.name === path);
  const isInFile = column ?? (!name || columns.some(({ field }) => field.name.startsWith(`${path}.`)));
  return cells.problem(
    line,
    column,
    isInFile ? message : t('{problem} The file has no column for it.', { problem: message }),
  );
}
