import { transcode } from 'node:buffer';
import { Antiforgery } from '../authorization/antiforgery.js';
import type { RequestState } from '../context/request-state.js';
import type { Reply } from '../http/reply.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { leavingSite } from './leave-site.js';

/** Any page may show the user's name, a token or a notice. */
export function keepPrivate({ response, user }: RequestState): void {
  if (!response.hasHeader('Cache-Control'))
    response.setHeader('Cache-Control', user ? 'private, no-store' : 'private, no-cache');
}

/** Puts a reply's status and headers on the response, and the visitor's token into its body. */
export function prepareResponse(state: RequestState, reply: Reply): Reply {
  const { status, headers, body } = leavingSite(state.request, reply);
  const { response, services } = state;
  response.status(status);
  for (const name in headers) response.setHeader(name, headers[name]);
  if (state.user || (status !== 301 && status !== 308)) keepPrivate(state);
  services.get(SecurityHeaders).applyTo(response);
  return {
    status,
    headers,
    body: typeof body === 'string' ? services.get(Antiforgery).fillIn(body, state) : body,
  };
}

/** After `prepareResponse`. */
export function sendText({ response, sendsToken }: RequestState, text: string): void {
  const bytes = toUtf8(text);
  // Express would work out an ETag, but a token makes each copy of a page differ.
  if (sendsToken) response.setHeader('Content-Length', bytes.length).end(bytes);
  else response.send(bytes);
}

/** For a long text that is not all ASCII, `transcode` takes less than half the time. It refuses half a surrogate pair. */
function toUtf8(text: string): Buffer {
  try {
    return text.length > 4096
      ? transcode(Buffer.from(text, 'utf16le'), 'utf16le', 'utf8')
      : Buffer.from(text);
  } catch {
    return Buffer.from(text);
  }
}
