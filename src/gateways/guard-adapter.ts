import type { IncomingMessage } from 'node:http';
import type { WebSocketAdapter } from '@nestjs/common';
import { Observable } from 'rxjs';
import { inBackground } from '../support/background.js';
import type { Client } from './connection.js';
import type { Sockets } from './sockets.js';

type Done = (...verdict: unknown[]) => void;

/** What ws and Socket.IO take, as far as it matters here. Each passes over the other's check. */
interface ServerOptions {
  path?: string;
  verifyClient?(info: { req: IncomingMessage }, done?: Done): unknown;
  allowRequest?(request: IncomingMessage, done: Done): void;
}

/** Makes an adapter let in only whom `sockets` admits, and run all of a gateway's code as that user. */
export function guardAdapter(adapter: WebSocketAdapter, sockets: Sockets): WebSocketAdapter {
  const create = adapter.create.bind(adapter);
  const bindConnect = adapter.bindClientConnect.bind(adapter);
  const bindDisconnect = adapter.bindClientDisconnect?.bind(adapter);
  const bindHandlers = adapter.bindMessageHandlers.bind(adapter);
  const usualPath = 'createIOServer' in adapter ? '/socket.io' : '';

  adapter.create = (port, options: ServerOptions = {}) => {
    const { basePath } = sockets;
    const path = port === 0 && basePath ? basePath + (options.path ?? usualPath) : options.path;
    return create(port, { ...options, ...(path && { path }), ...checksBefore(options, sockets) });
  };

  adapter.bindClientConnect = (server, connect) =>
    bindConnect(server, (client: Client, ...rest: unknown[]) =>
      sockets
        .open(client, (rest[0] ?? client.request) as IncomingMessage)
        ?.run(() => connect(client, ...rest)),
    );

  adapter.bindClientDisconnect = (client: Client, disconnect) =>
    bindDisconnect?.(client, (...args: unknown[]) => sockets.of(client).run(() => disconnect(...args)));

  adapter.bindMessageHandlers = (client: Client, handlers, transform) => {
    const connection = sockets.of(client);
    const guarded = handlers.map((handler) => ({
      ...handler,
      callback: async (...args: unknown[]) =>
        (await connection.confirm()) ? connection.run(() => handler.callback(...args)) : undefined,
    }));
    // What a handler's Observable does later must be the user's too.
    const asUser = (result: unknown): Observable<unknown> =>
      new Observable((subscriber) => connection.run(() => transform(result).subscribe(subscriber)));
    return bindHandlers(client, guarded, asUser);
  };
  return adapter;
}

/** A gateway's own check still has its say. */
function checksBefore({ verifyClient, allowRequest }: ServerOptions, sockets: Sockets): ServerOptions {
  const admit = (request: IncomingMessage, refuse: (status: number) => void, goOn: () => unknown): void =>
    inBackground(
      sockets
        .admit(request)
        .then((status) => (status === 200 ? goOn() : refuse(status)))
        .catch((error: unknown) => {
          refuse(500);
          throw error;
        }),
    );
  return {
    verifyClient: (info, done) =>
      admit(
        info.req,
        (status) => done?.(false, status),
        // That is how ws tells the two forms apart.
        async () =>
          verifyClient?.length === 2
            ? verifyClient(info, done)
            : done?.(verifyClient ? await verifyClient(info) : true),
      ),
    allowRequest: (request, done) =>
      admit(
        request,
        () => done(undefined, false),
        () => (allowRequest ? allowRequest(request, done) : done(undefined, true)),
      ),
  };
}
