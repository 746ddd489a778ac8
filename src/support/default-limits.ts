const MEGABYTE = 1024 * 1024;

/** The most that one request may bring. */
export interface Limits {
  /** Of a form or a JSON body, without its files. Default: 4 MB. */
  bodyBytes: number;
  /** Values in one form or JSON body. Default: 50,000. */
  fields: number;
  /** Of all the files in one form together. Default: 100 MB. */
  uploadBytes: number;
  /** Files in one form. Default: 1,000. */
  files: number;
  /** Levels below a body's own names: `lines[0].price` has two. Default: 32. */
  nesting: number;
  /** Rows in one list of a form. Default: 10,000. */
  rows: number;
  /** Records in one bulk action. Default: 1,000. */
  selection: number;
  /** A grid's `?size=`. Default: 1,000. */
  pageSize: number;
  /** Groups in one summary or report. Default: 10,000. */
  groups: number;
  /** Characters in a search. Default: 200. */
  searchLength: number;
  /** Of one session's keys and JSON. Default: 1 MB. */
  sessionBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  bodyBytes: 4 * MEGABYTE,
  fields: 50_000,
  uploadBytes: 100 * MEGABYTE,
  files: 1000,
  nesting: 32,
  rows: 10_000,
  selection: 1000,
  pageSize: 1000,
  groups: 10_000,
  searchLength: 200,
  sessionBytes: MEGABYTE,
};
