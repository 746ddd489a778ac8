import type { IncomingMessage } from 'node:http';
import { Attached } from '../support/attached.js';
import { pooledRandom } from './signer.js';

const ids = new Attached<IncomingMessage, string>();

/** Ties a request's lines in the log to each other, and to its error page. `offered` is a proxy's id for it. */
export function requestIdOf(request: IncomingMessage, offered?: unknown): string {
  const isUsable = typeof offered === 'string' && /^[\w-]{8,64}$/.test(offered);
  return ids.get(request) ?? ids.set(request, isUsable ? offered : pooledRandom(6, 'hex'));
}
