import { setTimeout } from 'node:timers/promises';
import { t } from '../../support/translate.js';
import type { DriverError } from '../database.js';
import { Outage } from '../outages.js';
import { failureOf } from './failures.js';

export const WAIT_MS = 15_000;
const LONGEST_PAUSE_MS = 50;

/** SQLite's own wait for a lock stops the event loop, or with sqlite3 one of Node's few worker threads. */
export const NEVER_WAIT = 'PRAGMA busy_timeout = 0';

export function isBusy(error: unknown): boolean {
  const { driverError = error } = (error ?? {}) as { driverError?: unknown };
  return failureOf((driverError ?? {}) as DriverError)?.kind === 'busy';
}

export function busy(reason: string): Error {
  return new Outage(t('The database is busy. Try again in a moment.'), { cause: new Error(reason) });
}

export function lockedOut(): Error {
  return busy('Another program kept the database locked for 15 seconds.');
}

/** Tries again while another program holds the lock. A statement that was refused for that has done nothing. */
export async function whenFree<T>(attempt: () => Promise<T>, deadline?: number): Promise<T> {
  for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isBusy(error)) throw error;
      if (Date.now() >= (deadline ??= Date.now() + WAIT_MS)) throw lockedOut();
    }
    await setTimeout(pause);
  }
}
