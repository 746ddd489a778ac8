import type { CsvProblem, CsvRefusal } from './problem.js';

export interface Progress {
  stage: 'waiting' | 'checking' | 'saving';
  done: number;
  total: number;
}

export interface PreviewRow {
  row: number;
  isNew: boolean;
  /** Set for an owned row of the record above. */
  rowAction?: 'add' | 'update' | 'remove';
  /** Each value as it was understood, and what it replaces. */
  cells: { text: string; before?: string }[];
}

/** What came of a file. If it was `previewed` or `refused`, nothing was saved. */
export interface CsvReport extends Pick<CsvRefusal, 'sheets' | 'readings'> {
  outcome: 'imported' | 'previewed' | 'refused' | 'unknown';
  /** By which the database can be asked about an unknown outcome. */
  transactionId?: string;
  /** Of the page that shows it. */
  status: number;
  added: number;
  updated: number;
  unchanged: number;
  headings: string[];
  /** The headings that name no field, or one that the form does not allow. */
  ignored: string[];
  /** What the user may not expect, such as the rows that were left out. */
  notes: string[];
  preview: PreviewRow[];
  problems: CsvProblem[];
  /** The row after which there were too many problems to go on. */
  stoppedAt?: number;
}

export function blankReport(): CsvReport {
  const counts = { added: 0, updated: 0, unchanged: 0 };
  return {
    outcome: 'refused',
    status: 200,
    ...counts,
    headings: [],
    ignored: [],
    notes: [],
    preview: [],
    problems: [],
  };
}

export function refusedReport(status: number, problem: CsvProblem): CsvReport {
  return { ...blankReport(), status, problems: [problem] };
}

export function reportOfRefusal({ status, row, message, sheets, readings }: CsvRefusal): CsvReport {
  return { ...refusedReport(status, { row, message }), sheets, readings };
}
