import { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { RouteContext } from '../context/route-context.js';
import { UserSource } from '../context/user.js';
import { CREDENTIAL } from '../jobs/job-actor.js';
import type { RouteValues } from '../routing/urls.js';
import type { FileStyle } from './file-style.js';

export const ORDER_FORMAT = 1;

const DEEPEST = 6;
const OF_REQUEST = [
  'method',
  'url',
  'originalUrl',
  'params',
  'query',
  'ip',
  'ips',
  'host',
  'hostname',
  'protocol',
  'secure',
];
const LEFT_BEHIND = /^(_|body$|res$|route$|user$)|cookie|session|auth|csrf|key/i;

/** The payload of an import's job: all that its request knew, beyond the user and the tenant. */
export interface ImportOrder {
  format: number;
  /** Its `@FromCsv` has the model, the fields and the limits, and its controller the rights to each record. */
  action: string;
  model: string;
  routeValues: RouteValues;
  /** For policies that look at the request. */
  request: object;
  file: { id: string; name: string };
  style: FileStyle;
  preview: boolean;
}

export function nameOfAction({ area, controllerName, name }: RouteContext['action']): string {
  return JSON.stringify([area?.name, controllerName, name]);
}

/** Its address, its headers and the plain values that middleware left on it, without credentials. */
export function factsOfRequest({ request }: RouteContext): object {
  const isCarried = ([name, value]: [string, unknown]): boolean =>
    !LEFT_BEHIND.test(name) && !CREDENTIAL.test(name) && isPlain(value);
  const usual = new IncomingMessage(undefined as unknown as Socket);
  const facts = {
    ...Object.fromEntries(
      Object.entries(request).filter((entry) => !(entry[0] in usual) && isCarried(entry)),
    ),
    ...Object.fromEntries(OF_REQUEST.map((name) => [name, Reflect.get(request, name)])),
    headers: Object.fromEntries(Object.entries(request.headers).filter(isCarried)),
  };
  return JSON.parse(JSON.stringify(facts)) as object;
}

/** Whether a job would get the user and the items as they are. With less, a scope or a policy might judge otherwise. */
export function canActInJob({ user, state }: RouteContext): boolean {
  const isFindable = user && state.services.find(UserSource)?.canFindAgain?.(user);
  return (
    (isFindable || isPlain(user)) &&
    [...state.items].every(
      ([name, value]) => typeof name === 'string' && !(value instanceof Date) && isPlain(value),
    )
  );
}

/** Data, with no methods but those that a model may have. */
function isPlain(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null)
    return !['function', 'symbol', 'bigint'].includes(typeof value);
  if (value instanceof Date) return true;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const members = prototype && !Array.isArray(value) ? Object.getOwnPropertyNames(prototype) : [];
  return (
    depth < DEEPEST &&
    members.every((name) => name in Object.prototype || name === 'validate') &&
    Object.values(value).every((member) => isPlain(member, depth + 1))
  );
}
