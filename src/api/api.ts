import { IgnoreAntiforgeryToken } from '../authorization/antiforgery.js';
import { WithFilter } from '../filters/filter.js';
import { Annotation } from '../routing/annotation.js';
import { ApiFilter } from './api-filter.js';

export interface ApiOptions {
  /** Where the OpenAPI document is served. Default: `/openapi.json`. `false` for nowhere. */
  document?: string | false;
  /** Of the API, for the document. Default: `1`. */
  version?: string;
}

export const apiActions = new Annotation<true>();

/**
 * Makes a controller's actions a JSON API: bearer tokens, problem+json, `If-Match`, CORS and OpenAPI.
 * An action whose form is invalid is not called.
 */
export function Api(): ClassDecorator {
  // No token is needed: the filter takes only posts that another site's page cannot send unasked.
  const parts = [
    apiActions.decorator(true),
    IgnoreAntiforgeryToken(),
    WithFilter(ApiFilter, { order: -1000 }),
  ];
  return (controller) => parts.forEach((decorate) => decorate(controller));
}
