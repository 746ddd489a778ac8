import { Antiforgery } from '../authorization/antiforgery.js';
import type { RequestState } from '../context/request-state.js';
import type { Reply } from '../http/reply.js';
import { SecurityHeaders } from '../http/security-headers.js';

/** Any page may show the user's name, a token or a notice. */
export function keepPrivate({ response, user }: RequestState): void {
  if (!response.hasHeader('Cache-Control'))
    response.setHeader('Cache-Control', user ? 'private, no-store' : 'private, no-cache');
}

/** Puts a reply's status and headers on the response, and gives the body to send. */
export function prepareResponse(state: RequestState, { status, headers, body }: Reply): Reply['body'] {
  const { response, services } = state;
  response.status(status);
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (state.user || (status !== 301 && status !== 308)) keepPrivate(state);
  services.get(SecurityHeaders).applyTo(response);
  return typeof body === 'string' ? services.get(Antiforgery).fillIn(body, state) : body;
}
