import type { Request } from 'express';

const PROXY_HEADERS = [
  'forwarded',
  'via',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
];
const LOOPBACK_ADDRESS = /^(::1|(::ffff:)?127(\.\d+){3})$/;
const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i;

export function isSafeMethod({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD' || method === 'OPTIONS';
}

/** Whether the caller is a program that reads JSON, not a person who reads pages. */
export function wantsJson(request: Request): boolean {
  const accept = request.headers.accept ?? '';
  if (accept.includes('html')) return request.accepts(['html', 'json']) === 'json';
  return accept.includes('json') || request.xhr || Boolean(request.is(['json', '+json']));
}

/** Whether a browser's script or prefetch made the request, so that nobody is looking at its answer as a page. */
export function isBackground(request: Request): boolean {
  const { 'sec-fetch-dest': destination = 'document', 'sec-purpose': purpose } = request.headers;
  return destination !== 'document' || purpose !== undefined || request.xhr;
}

/**
 * Whether the person is at this very machine. A proxy here also connects from loopback, so any sign of one
 * counts against it: a forwarding header, a public host name, nginx's default HTTP/1.0, or a trusted proxy.
 */
export function isLocal(request: Request): boolean {
  return (
    LOOPBACK_ADDRESS.test(request.socket.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(request.headers.host ?? '') &&
    request.httpVersion !== '1.0' &&
    !request.app.get('trust proxy') &&
    PROXY_HEADERS.every((header) => request.headers[header] === undefined)
  );
}
