import type { EntityManager } from 'typeorm';
import type { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import type { Awaitable } from '../support/types.js';
import type { Parameters } from './conditions.js';
import type { Page } from './page.js';
import type { RecordQuery } from './record-query.js';
import { sumsOver, type Sums } from './sums.js';

/** The records on all the pages of a list: those of the very query and scope that gave one of its pages. */
export interface Matches {
  sums(fields: readonly Field[]): Awaitable<Sums>;
  /** In the list's order. */
  keys(most: number): Awaitable<RecordKey[]>;
  /** What a summary reads. */
  source: MatchingQuery | MatchingRecords;
}

export interface MatchingQuery {
  manager: EntityManager;
  query(parameters: Parameters): RecordQuery<object>;
}

export interface MatchingRecords {
  records: Iterable<object> | AsyncIterable<object>;
  /** Without it, only what the records carry is known. */
  store?: RelatedRecords;
}

/** Each gives only what the actor may see. */
export interface RelatedRecords {
  locale?: Locale;
  /** The record that a reference leads to, with its own references. */
  related(reference: Field, related: object): object | undefined;
  children(list: Field, parent: object): object[];
  /** With all that their names are made of. */
  named(model: ModelMetadata, keys: readonly RecordKey[]): Promise<object[]>;
}

const MATCHES = Symbol('matches');

/** They go with the items, so that a page whose items the app has replaced tells nothing of those it dropped. */
export function withMatches<T>(items: T[], matches: Matches): T[] {
  return Object.defineProperty(items, MATCHES, { value: matches, configurable: true });
}

/** Undefined for a page of the app's own making that is one of several. */
export function matchesOf({ type, items, total, query }: Page<object>): Matches | undefined {
  if (items.length === total && !query.uncounted) return matchesAmong(ModelMetadata.of(type), items);
  return matchesWith(items);
}

/** Undefined unless these are the very items that a store gave. */
export function matchesWith(items: readonly object[]): Matches | undefined {
  return (items as { [MATCHES]?: Matches })[MATCHES];
}

export function matchesAmong(
  model: ModelMetadata,
  records: readonly object[],
  store?: RelatedRecords,
): Matches {
  return {
    source: { records, store },
    sums: (fields) => sumsOver(records, fields),
    keys: (most) => records.slice(0, most).map((record) => model.keyOf(record)),
  };
}
