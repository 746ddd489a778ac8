import { AsyncLocalStorage } from 'node:async_hooks';

const waived = new AsyncLocalStorage<true>();

/**
 * For a test's factory, which stores the values that it is given as they are. A new record may then come with its state,
 * number and stamps, and a transition asks nothing of the user and starts no work.
 */
export function withoutValidation<T>(work: () => T): T {
  return waived.run(true, work);
}

export function isWaived(): boolean {
  return waived.getStore() === true;
}
