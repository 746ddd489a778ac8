import type { Claim } from '../instances/lease-store.js';

export interface StoredSession {
  /** JSON by key. */
  values: Map<string, string>;
  /** In milliseconds since 1970. */
  expiresAt: number;
}

type Changes = ReadonlyMap<string, string | undefined>;

/** Where sessions are kept. Provide this class in any module to replace the app's database as the store. */
export abstract class SessionStore {
  /** Undefined when there is none, or it has expired. */
  abstract load(id: string): Promise<StoredSession | undefined>;

  abstract create(id: string, session: StoredSession): Promise<void>;

  /** In one step, sets these keys, deletes those that map to undefined, and keeps the rest. Never creates. */
  abstract update(id: string, changes: Changes, expiresAt: number): Promise<void>;
  /** @internal The Redis store checks the lock in the same step. */
  abstract update(id: string, changes: Changes, expiresAt: number, lock?: Claim): Promise<void>;

  abstract delete(id: string): Promise<void>;
}
