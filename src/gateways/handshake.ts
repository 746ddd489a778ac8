import type { IncomingMessage } from 'node:http';
import { HttpAdapterHost } from '@nestjs/core';
import type { Express, Request } from 'express';
import { RequestState } from '../context/request-state.js';
import { ownRequest, sendOwnRequest } from '../http/own-request.js';
import { Settings } from '../settings/settings.js';
import { Attached } from '../support/attached.js';
import type { Services } from '../support/services.js';
import { within } from '../support/within.js';

const PATH = '/_purlin/socket/user/now';
const LONGEST_MS = 30_000;

const ownRequests = new Attached<IncomingMessage, true>();

/** Tells who is behind a socket. A handshake passes no middleware, so a request with its headers is sent through that. */
export class Handshakes {
  constructor(private readonly services: Services) {}

  /** After the app's middleware has been added. */
  addRoute(): void {
    this.app.get(this.url, (request, response, next) => {
      if (!ownRequests.get(request)) return next('route');
      if (!this.isFromOwnPage(request)) return void response.status(403).end();
      RequestState.of(request, this.services)
        .identify()
        .then(() => response.status(204).end(), next);
    });
  }

  /** Gives the status of a refusal, or else what is known of the sender now. */
  async identify(handshake: IncomingMessage): Promise<RequestState | number> {
    const request = ownRequest(handshake, this.url, { accept: 'application/json' });
    ownRequests.set(request, true);
    const status = await within(LONGEST_MS, sendOwnRequest(this.app, request), () => 503);
    if (status === 204) return RequestState.of(request, this.services);
    return status >= 500 ? 503 : status === 403 ? 403 : 401;
  }

  /** A browser sends its cookies with any site's socket, but always says whose page that is. A program says nothing. */
  private isFromOwnPage(request: Request): boolean {
    const { origin, 'sec-fetch-site': site = 'same-origin' } = request.headers;
    if (origin === undefined) return site === 'same-origin';
    const appUrl = this.services.get(Settings).get('APP_URL');
    // Behind a proxy that is not trusted, a request that came over HTTPS looks plain.
    const own = [`https://${request.host}`, `${request.protocol}://${request.host}`, appUrl ?? ''];
    return own.some((url) => URL.canParse(url) && new URL(url).origin === origin);
  }

  private get app(): Express {
    return this.services.get(HttpAdapterHost).httpAdapter.getInstance();
  }

  private get url(): string {
    return this.services.get(Settings).basePath + PATH;
  }
}
