import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import type { Awaitable } from '../support/types.js';
import type { Page } from './page.js';
import { sumsOver, type Sums } from './sums.js';

/** The records on all the pages of a list: those of the very query and scope that gave one of its pages. */
export interface Matches {
  sums(fields: readonly Field[]): Awaitable<Sums>;
  /** In the list's order. */
  keys(most: number): Awaitable<RecordKey[]>;
}

const MATCHES = Symbol('matches');

/** They go with the items, so that a page whose items the app has replaced tells nothing of those it dropped. */
export function withMatches<T>(items: T[], matches: Matches): T[] {
  return Object.defineProperty(items, MATCHES, { value: matches, configurable: true });
}

/** Undefined for a page of the app's own making that is one of several. */
export function matchesOf({ type, items, total, query }: Page<object>): Matches | undefined {
  if (items.length === total && !query.uncounted) return matchesAmong(ModelMetadata.of(type), items);
  return (items as { [MATCHES]?: Matches })[MATCHES];
}

export function matchesAmong(model: ModelMetadata, records: readonly object[]): Matches {
  return {
    sums: (fields) => sumsOver(records, fields),
    keys: (most) => records.slice(0, most).map((record) => model.keyOf(record)),
  };
}
