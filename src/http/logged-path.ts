import type { Request } from 'express';
import { pathOf } from './request-values.js';

const SECRET_VALUE = /[:*]\w*(token|secret|password|signature)/i;

/** Without the query string, which may hold a token; and as its pattern, where a route value is named like one. */
export function loggedPathOf(request: Request): string {
  const pattern = String(request.route?.path);
  return SECRET_VALUE.test(pattern) ? pattern : pathOf(request.originalUrl ?? request.url);
}
