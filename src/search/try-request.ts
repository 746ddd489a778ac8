import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Writable } from 'node:stream';
import type { Request } from 'express';
import { trials, type Trial } from '../context/trial.js';
import { requestIdOf } from '../http/request-id.js';
import { currentRequest } from '../support/current-request.js';

/** These describe the outer request's body, or the answer that it wants. */
const OWN_HEADERS =
  /^(accept(-encoding)?|content-.*|transfer-encoding|if-.*|range|x-requested-with|x-purlin-.*)$/;

/**
 * Gets a page of the app as the sender of `outer`, inside this process, and gives the status. Only so does everything
 * have its say that guards the page: middleware, Nest's guards, filters and the action's own code.
 */
export function tryRequest(outer: Request, url: string, trial: Trial): Promise<number> {
  const headers = Object.entries(outer.headers).filter(([name]) => !OWN_HEADERS.test(name));
  const request = Object.assign(new IncomingMessage(outer.socket), {
    method: 'GET',
    url,
    headers: { ...Object.fromEntries(headers), accept: 'text/html' },
    httpVersion: '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: 1,
    complete: true,
  });
  request.push(null);
  trials.set(request, trial);
  requestIdOf(request, requestIdOf(outer));

  const response = new ServerResponse(request);
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  response.assignSocket(nowhere as Socket);
  return new Promise((resolve) => {
    response.once('finish', () => nowhere.destroy());
    response.once('close', () => resolve(response.statusCode));
    currentRequest.exit(() => void outer.app(request, response));
  });
}
