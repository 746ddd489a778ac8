import { AsyncLocalStorage } from 'node:async_hooks';

/** What the log knows of the request that is running. Unlike `currentRequest`, it covers middleware and guards too. */
export const requestTrace = new AsyncLocalStorage<{ requestId: string; queries: number }>();
