import { setImmediate } from 'node:timers/promises';

const TURN_MS = 8;

/**
 * Gives a function for a long loop to await, so that other requests get their turn.
 * Awaiting a query is not enough: SQLite's driver answers without ever leaving the event loop's turn.
 */
export function yielder(): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (performance.now() - since < TURN_MS) return;
    await setImmediate();
    since = performance.now();
  };
}
