import type { Request } from 'express';

const tokens = new WeakMap<Request, string>();

/** Takes note of the token of a request to the API. */
export function admitBearer(request: Request): void {
  const [, token] = /^Bearer\b *(.*)$/i.exec(request.headers.authorization ?? '') ?? [];
  if (token !== undefined) tokens.set(request, token);
}

/** None outside the API, so that a token opens no page, such as the one that changes a password. */
export function bearerOf(request: Request): string | undefined {
  return tokens.get(request);
}
