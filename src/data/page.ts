import type { FieldName, ModelClass } from '../support/types.js';

export const DEFAULT_PAGE_SIZE = 25;

export interface Range {
  from?: unknown;
  to?: unknown;
}

/** Which rows of a list to fetch. `{}` is the first page, in the order of the key. */
export interface GridQuery<T> {
  /** From 1. A page past the end gives the last one. */
  page?: number;
  size?: number;
  sort?: FieldName<T>;
  dir?: 'asc' | 'desc';
  /** Words that must each occur in some text field, or in the name of a related record. */
  q?: string;
  /** Values that fields must equal. A reference takes the related record or its key. */
  filters?: Partial<Record<FieldName<T>, unknown>>;
  /** Bounds, both included, on numbers, dates and times. */
  ranges?: Partial<Record<FieldName<T>, Range>>;
  /** Spares the count: `total` then tells only of the rows up to this page. */
  uncounted?: boolean;
  /** What the grid's names in the URL start with. */
  prefix?: string;
  /** The fields that `q` looks in, and that a grid may sort by. By default, all but passwords. */
  fields?: readonly FieldName<T>[];
}

export interface Page<T> {
  type: ModelClass<T>;
  items: T[];
  /** Matching rows on all pages. */
  total: number;
  page: number;
  size: number;
  query: GridQuery<T>;
}

export function pageCountOf({ total, size }: { total: number; size: number }): number {
  return Math.max(1, Math.ceil(total / size));
}
