import type { Server, ServerResponse } from 'node:http';

/** Stops taking requests, and waits for those in flight. Gives the number that it had to cut off. */
export type Drain = (limitMs: number) => Promise<number>;

const DRAINING = 'purlin:draining';
const draining = new WeakSet<Server>();

/** For a response that never ends by itself, and so would hold the drain up. `end` runs at once if that has begun. */
export function onDrain(server: Server, end: () => void): void {
  if (draining.has(server)) end();
  else server.once(DRAINING, end);
}

/** Call it before the server listens. */
export function drainerOf(server: Server): Drain {
  const inFlight = new Set<ServerResponse>();
  let whenIdle: (() => void) | undefined;
  // Tells a client, or a load balancer, not to send more over this connection.
  const markLast = (response: ServerResponse): unknown =>
    response.headersSent || response.setHeader('Connection', 'close');

  server.prependListener('request', (_request, response: ServerResponse) => {
    inFlight.add(response);
    if (whenIdle) markLast(response);
    response.once('close', () => {
      inFlight.delete(response);
      if (inFlight.size === 0) whenIdle?.();
    });
  });

  return async (limitMs) => {
    server.close();
    inFlight.forEach(markLast);
    draining.add(server);
    server.emit(DRAINING);
    await new Promise<void>((resolve) => {
      whenIdle = resolve;
      if (inFlight.size === 0) resolve();
      else setTimeout(resolve, limitMs).unref();
    });
    const cutOff = inFlight.size;
    server.closeAllConnections();
    return cutOff;
  };
}
