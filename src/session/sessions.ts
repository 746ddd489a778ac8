import { DataSource } from 'typeorm';
import type { Services } from '../support/services.js';
import { DatabaseSessionStore } from './database-session-store.js';
import { SessionLocks } from './session-locks.js';
import { SessionStore } from './session-store.js';

export interface SessionOptions {
  /** Seconds without use after which a session ends. Default: 1200. */
  idleSeconds?: number;
  /** Seconds that a request waits for its turn before it gets a 503. Default: 30. */
  lockWaitSeconds?: number;
  /** Seconds after which a request loses its turn, and its changes are refused. Default: 110. */
  lockHoldSeconds?: number;
  /** Where TempData is kept: in a signed cookie (the default), or in the session store. */
  tempData?: 'cookie' | 'session';
}

/** What all requests' sessions share. */
export class Sessions {
  readonly locks: SessionLocks;
  readonly idleMs: number;
  private chosenStore?: SessionStore;

  constructor(
    private readonly services: Services,
    readonly options: SessionOptions = {},
  ) {
    const { idleSeconds = 1200, lockWaitSeconds = 30, lockHoldSeconds = 110 } = options;
    this.idleMs = idleSeconds * 1000;
    this.locks = new SessionLocks(lockWaitSeconds * 1000, lockHoldSeconds * 1000);
  }

  get store(): SessionStore {
    this.chosenStore ??=
      this.services.find(SessionStore) ?? new DatabaseSessionStore(this.services.get(DataSource));
    return this.chosenStore;
  }
}
