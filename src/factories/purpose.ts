import type { Files } from '../files/files.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { Actor } from '../records/actor.js';
import type { GridQuery, Page } from '../records/page.js';
import type { Scope } from '../records/scope.js';
import type { Values } from './shapes.js';
import type { Tenants, Whose } from './tenants.js';

/** For whom, and as part of what, a record is made. */
export interface Purpose {
  /** Its scopes and rules are met, as far as they can be. */
  actor?: Partial<Actor>;
  whose?: Whose;
  /** The models of the records that wait for this one. */
  path?: readonly ModelMetadata[];
  /** What a scope or a `@ChoicesWhere` of the record that waits for it asks of it. */
  conditions?: Values;
  /** The fields that a transition is asking for, which otherwise stay blank. */
  asked?: readonly string[];
  /** How far made-up numbers may lie above their least, where larger ones overflowed a total. */
  spread?: number;
}

/** The purpose of what is made for a record, once that one's tenants are known. */
export type Inner = Purpose & Required<Pick<Purpose, 'whose' | 'path'>>;

export interface MakerOptions {
  seed?: number;
  /** Made-up dates lie in the year before this time, where the rules allow. */
  until?: number;
  /** Refers to rows that exist already, where there are any, and numbers new rows after them. */
  reuse?: boolean;
  /** Without it, made-up files stay in memory. */
  files?: Files;
  /** Shared by the makers of one store. */
  tenants?: Tenants;
  /** What the model's repositories keep the current actor to. */
  scopesOf?(model: ModelMetadata): Scope<object>[];
  /** Reads one tenant's records. Without it, all tenants' count. */
  pageWithin?(model: ModelMetadata, query: GridQuery<object>, scope: Scope<object>): Promise<Page<object>>;
}
