import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response as ExpressResponse } from 'express';
import { Antiforgery } from '../authorization/antiforgery.js';
import { RequestState } from '../context/request-state.js';
import { UserSource, type User } from '../context/user.js';
import type { ActionResult } from '../results/action-result.js';
import type { Action } from '../routing/action.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { Urls } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { Services } from '../support/services.js';
import { TestSocket } from './test-socket.js';

const EXCHANGE_HEADER = 'x-purlin-exchange';

/** Answers with an anti-forgery token, for a post that no page's form stands behind. */
export const TOKEN_PATH = '/.purlin/token';

/** A response, and what only the server knows about it. */
export interface Exchange {
  response: Response;
  bytes: Buffer;
  action?: Action;
  result?: ActionResult;
}

/** An app that listens on loopback, with a way in for test users and a way out for results. */
export class TestServer {
  /** Signed-in users and their requests, while these last. The names are secrets, so no other program can pass as one. */
  private readonly pending = new Map<string, { user?: User; request?: Request }>();
  readonly services: Services;
  origin = '';

  constructor(readonly app: NestExpressApplication) {
    this.services = app.get(Services);
  }

  async listen(): Promise<void> {
    this.app.getHttpServer().prependListener('request', (request: IncomingMessage) => {
      const entry = this.entryFor(request);
      if (entry) entry.request = Object.assign(request as Request, entry.user && { user: entry.user });
    });
    // A request that the app sends to itself does not come through the server.
    this.app.use((request: Request, _response: ExpressResponse, next: NextFunction) => {
      const user = this.entryFor(request)?.user;
      if (user && !('user' in request)) Object.assign(request, { user });
      next();
    });
    this.app.use(
      this.services.get(Urls).basePath + TOKEN_PATH,
      (request: Request, response: ExpressResponse, next: NextFunction) => {
        this.tokenFor(request).then((token) => response.send(token), next);
      },
    );
    // The app's own source still answers for a client that signs in through its form.
    const source = this.services.find(UserSource);
    if (source) {
      const own = source.userOf.bind(source);
      source.userOf = (request) => this.entryFor(request)?.user ?? own(request);
    }
    // Client and server share a thread, so after a long pause the one could hang up just as the other sends.
    this.app.getHttpServer().keepAliveTimeout = 0;
    await this.app.listen(0, '127.0.0.1');
    this.origin = await this.app.getUrl();
  }

  async send(url: URL, init: RequestInit & { headers: Headers }, user?: User): Promise<Exchange> {
    if (url.origin !== this.origin) throw new PurlinError(`${url.href} is outside the app under test.`);
    const name = randomUUID();
    init.headers.set(EXCHANGE_HEADER, name);
    this.pending.set(name, { user });
    try {
      const response = await fetch(url, { ...init, redirect: 'manual' });
      const bytes = Buffer.from(await response.arrayBuffer());
      const { request } = this.pending.get(name)!;
      const action = request && this.services.get(RouteMatcher).actionFor(request);
      return { response, bytes, action, result: request && RequestState.of(request, this.services).result };
    } finally {
      this.pending.delete(name);
    }
  }

  /** The user lasts as long as the socket, since the app asks again who is behind it. */
  openSocket(url: URL, headers: Record<string, string>, user?: User): Promise<TestSocket> {
    if (url.origin !== this.origin) throw new PurlinError(`${url.href} is outside the app under test.`);
    const name = randomUUID();
    this.pending.set(name, { user });
    return TestSocket.open(url, { ...headers, origin: this.origin, [EXCHANGE_HEADER]: name });
  }

  private entryFor({ headers }: IncomingMessage): { user?: User; request?: Request } | undefined {
    return this.pending.get(String(headers[EXCHANGE_HEADER]));
  }

  private async tokenFor(request: Request): Promise<string> {
    const state = RequestState.of(request, this.services);
    const antiforgery = this.services.get(Antiforgery);
    await state.identify();
    return antiforgery.fillIn(antiforgery.placeholder, state);
  }
}
