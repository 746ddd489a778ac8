import { GUARDS_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import type { Request } from 'express';
import { followings } from '../authorization/counterparts.js';
import { statedIntents } from '../authorization/intents.js';
import { parametersOf } from '../context/parameters.js';
import { cachePolicies } from '../caching/output-cache.js';
import { filterRegistrations } from '../filters/filter.js';
import type { Action } from '../routing/action.js';
import { sessionBehaviors } from '../session/session-state.js';

/** An action outside any area with none of Purlin's decorators. Its bodies, headers and errors stay Nest's. */
export function isNestsOwn(action: Action): boolean {
  const annotations = [filterRegistrations, followings, statedIntents, cachePolicies, sessionBehaviors];
  return (
    !action.area &&
    parametersOf(action).length === 0 &&
    annotations.every((kind) => kind.allFor(action).length === 0)
  );
}

/** Whether the action has guards or parameters of Nest's, which a direct call would pass over. */
export function needsNest(action: Action): boolean {
  const { controller, handler, name } = action;
  const decorated = Object.keys(Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, name) ?? {});
  return (
    decorated.length > parametersOf(action).length ||
    [controller, handler].some((target) => Reflect.hasMetadata(GUARDS_METADATA, target))
  );
}

/** Whether another site's page could have sent this with Purlin's cookies: no page can post JSON unasked. */
export function mayBeForged(request: Request): boolean {
  const isJson = /^application\/json\b/i.test(request.headers['content-type'] ?? '');
  return request.method === 'POST' && !isJson && /(^|;\s*)purlin\./.test(request.headers.cookie ?? '');
}
