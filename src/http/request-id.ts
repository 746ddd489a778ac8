import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const ids = new WeakMap<IncomingMessage, string>();

/** Ties a request's lines in the log to each other, and to its error page. `offered` is a proxy's id for it. */
export function requestIdOf(request: IncomingMessage, offered?: unknown): string {
  const isUsable = typeof offered === 'string' && /^[\w-]{8,64}$/.test(offered);
  const id = ids.get(request) ?? (isUsable ? offered : randomBytes(6).toString('hex'));
  ids.set(request, id);
  return id;
}
