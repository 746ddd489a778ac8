import type { Claim } from '../instances/lease-store.js';

export interface StoredSession {
  /** JSON by key. */
  values: Map<string, string>;
  /** In milliseconds since 1970. */
  expiresAt: number;
}

/** Where sessions are kept. Provide this class in any module to replace the app's database as the store. */
export abstract class SessionStore {
  /** Undefined when there is none, or it has expired. */
  abstract load(id: string): Promise<StoredSession | undefined>;

  abstract create(id: string, session: StoredSession): Promise<void>;

  /** In one step, sets these keys, deletes those that map to undefined, and keeps the rest. Never creates. */
  abstract update(
    id: string,
    changes: ReadonlyMap<string, string | undefined>,
    expiresAt: number,
    /** For Purlin's Redis store, which checks it in the same step. Other stores leave it out. */
    lock?: Claim,
  ): Promise<void>;

  abstract delete(id: string): Promise<void>;
}
