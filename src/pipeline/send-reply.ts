import { Antiforgery } from '../authorization/antiforgery.js';
import type { RequestState } from '../context/request-state.js';
import type { Reply } from '../http/reply.js';
import { SecurityHeaders } from '../http/security-headers.js';

/** Puts a reply's status and headers on the response, and gives the body to send. */
export function prepareResponse(state: RequestState, { status, headers, body }: Reply): Reply['body'] {
  const { response, services } = state;
  response.status(status);
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  // Any page may show the user's name, a token or a notice.
  if (!response.hasHeader('Cache-Control') && status !== 301 && status !== 308) {
    response.setHeader('Cache-Control', state.user ? 'private, no-store' : 'private, no-cache');
  }
  services.get(SecurityHeaders).applyTo(response);
  return typeof body === 'string' ? services.get(Antiforgery).fillIn(body, state) : body;
}
