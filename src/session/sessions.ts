import { DataSource } from 'typeorm';
import { leaseStoreOf } from '../instances/lease.js';
import { Redis } from '../instances/redis.js';
import type { Services } from '../support/services.js';
import { DatabaseSessionStore } from './database-session-store.js';
import { RedisSessionStore } from './redis-session-store.js';
import { SessionLocks } from './session-locks.js';
import { SessionStore } from './session-store.js';

export interface SessionOptions {
  /** Seconds without use after which a session ends. Default: 1200. */
  idleSeconds?: number;
  /** Seconds that a request waits for its turn before it gets a 503. Default: 30. */
  lockWaitSeconds?: number;
  /** Seconds after which a request loses its turn, and its changes are refused. Default: 110. */
  lockHoldSeconds?: number;
  /** Seconds after which the turn of an instance that has died or frozen passes on. Default: 10. */
  lockLeaseSeconds?: number;
  /** Where TempData is kept: in a signed cookie (the default), or in the session store. */
  tempData?: 'cookie' | 'session';
}

/** What all requests' sessions share. */
export class Sessions {
  readonly idleMs: number;
  private chosenLocks?: SessionLocks;
  private chosenStore?: SessionStore;

  constructor(
    private readonly services: Services,
    readonly options: SessionOptions = {},
  ) {
    this.idleMs = (options.idleSeconds ?? 1200) * 1000;
  }

  get locks(): SessionLocks {
    const { lockWaitSeconds = 30, lockHoldSeconds = 110, lockLeaseSeconds = 10 } = this.options;
    return (this.chosenLocks ??= new SessionLocks(
      {
        waitMs: lockWaitSeconds * 1000,
        holdMs: lockHoldSeconds * 1000,
        leaseMs: Math.ceil(lockLeaseSeconds * 1000),
      },
      leaseStoreOf(this.services),
    ));
  }

  get store(): SessionStore {
    return (this.chosenStore ??= this.services.find(SessionStore) ?? this.ownStore());
  }

  private ownStore(): SessionStore {
    const redis = this.services.get(Redis);
    return redis.isConfigured
      ? new RedisSessionStore(redis)
      : new DatabaseSessionStore(this.services.get(DataSource));
  }
}
