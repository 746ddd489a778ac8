import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Writable } from 'node:stream';
import type { Application, Request } from 'express';
import { currentRequest } from '../support/current-request.js';
import { requestIdOf } from './request-id.js';

/** These describe the outer request's body, or the answer that it wants. The test kit's own says who sent it. */
const OWN_HEADERS =
  /^(accept(-encoding)?|content-.*|transfer-encoding|if-.*|range|upgrade|x-requested-with|x-purlin-(?!exchange).*)$/;

/** A request for a page of the app, as the sender of `outer` would make it. It has Express's members once it is sent. */
export function ownRequest(
  outer: IncomingMessage,
  url: string,
  headers: Record<string, string> = {},
): Request {
  const kept = Object.entries(outer.headers).filter(([name]) => !OWN_HEADERS.test(name));
  const request = Object.assign(new IncomingMessage(outer.socket), {
    method: 'GET',
    url,
    headers: { ...Object.fromEntries(kept), accept: 'text/html', ...headers },
    httpVersion: '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: 1,
    complete: true,
  });
  request.push(null);
  requestIdOf(request, requestIdOf(outer));
  return request as unknown as Request;
}

/**
 * Sends it inside this process, and gives the status. Only so does everything have its say that guards a page:
 * middleware, Nest's guards, filters and the action's own code.
 */
export function sendOwnRequest(app: Application, request: Request): Promise<number> {
  const response = new ServerResponse(request);
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  response.assignSocket(nowhere as Socket);
  return new Promise((resolve) => {
    response.once('finish', () => nowhere.destroy());
    response.once('close', () => resolve(response.statusCode));
    currentRequest.exit(() => void app(request, response));
  });
}
