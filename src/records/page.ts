import type { RecordKey } from '../model/model-metadata.js';
import type { FieldPath, ModelClass } from '../support/types.js';
import type { Scope } from './scope.js';

export const DEFAULT_PAGE_SIZE = 25;

export interface Range {
  from?: unknown;
  to?: unknown;
  /** A record with no value lies in the range too. */
  orBlank?: boolean;
  /** @internal Stretches that are left out, each with both its ends. */
  except?: readonly { from: unknown; to: unknown }[];
}

/** One group of a summary, as a condition. `path` may lead through references, or into owned rows. */
export interface GroupCondition {
  path: string;
  /** `null` for a blank. A period has a range instead. */
  value?: unknown;
  range?: Range;
  /** As the list shows it, and as its URL holds it. */
  label: string;
  sealed: string;
}

/** Which rows of a list to fetch. `{}` is the first page, in the order of the key. */
export interface GridQuery<T> {
  /** From 1. A page past the end gives the last one. */
  page?: number;
  size?: number;
  sort?: FieldPath<T>;
  dir?: 'asc' | 'desc';
  /** Words that must each occur in some text field, or in the name of a related record. */
  q?: string;
  /** Values that fields must equal. A relation takes the related record or its key; a list must hold the value. */
  filters?: Partial<Record<FieldPath<T>, unknown>>;
  /** Values of which a field must have one, as in `filters`. `null` stands for a blank, or an empty list. */
  anyOf?: Partial<Record<FieldPath<T>, readonly unknown[]>>;
  /** Bounds, both included, on numbers, dates and times; or on text, in the order that it sorts in. */
  ranges?: Partial<Record<FieldPath<T>, Range>>;
  /** Numeric fields to add up over the matches on all pages. */
  sums?: readonly FieldPath<T>[];
  /** Only the records with these keys: at most 10,000. */
  keys?: readonly RecordKey[];
  /** Of an `@Archivable()` model, a list leaves the archived records out, unless it asks for them or for `keys`. */
  archived?: 'only' | 'also';
  /** @internal Narrows the list, as the choices of a `@ChoicesWhere` are. */
  within?: Scope<object>;
  /** @internal Keeps the list to the records behind a figure, where no filter can say which they are. */
  groups?: readonly GroupCondition[];
  /** @internal A summary with too many groups fails only when its rows are read, so that its page can still offer filters. */
  failsLate?: boolean;
  /** @internal The key of the last record of the page before. It spares skipping all the earlier rows, where the order allows. */
  after?: RecordKey;
  /** @internal A filter on a unique field finds what would count as a duplicate of its value. */
  asUnique?: boolean;
  /** @internal The total of a large list may be a few seconds behind other processes. */
  recentTotal?: boolean;
  /** Leaves many-to-many fields and owned rows unloaded, and spares their queries. */
  shallow?: boolean;
  /** @internal Only these lists are loaded at once. A view that reads another has it loaded then. */
  shownLists?: readonly string[];
  /** Spares the count: `total` then tells only of the rows up to this page. */
  uncounted?: boolean;
  /** @internal Only the query's matches are wanted, for a summary, so the page may come without records. */
  matchesOnly?: boolean;
  /** What the grid's names in the URL start with. */
  prefix?: string;
  /** The fields that `q` looks in, and that a grid may sort by. By default, all but passwords and secrets. */
  fields?: readonly FieldPath<T>[];
}

export interface Page<T> {
  type: ModelClass<T>;
  items: T[];
  /** Matching rows on all pages. */
  total: number;
  /** Those that the query asked for, as exact text: `'1234.50'`. */
  sums?: Partial<Record<FieldPath<T>, string>>;
  page: number;
  size: number;
  query: GridQuery<T>;
}

export function pageCountOf({ total, size }: { total: number; size: number }): number {
  return Math.max(1, Math.ceil(total / size));
}

/** @internal Whether the records of a query must be archived, or must not. Undefined when either will do. */
export function wantsArchived({
  archived,
  keys,
  asUnique,
}: Pick<GridQuery<object>, 'archived' | 'keys' | 'asUnique'>): boolean | undefined {
  if (archived === 'only') return true;
  return (archived ?? keys ?? asUnique) ? undefined : false;
}
