import { parametersOf } from '../binding/parameters.js';
import type { ActionContext } from '../context/action-context.js';
import { pathOf, queryStringOf } from '../http/request-values.js';
import { digestOf } from '../http/signer.js';
import { namesIn, type OutputCacheOptions } from './output-cache.js';

export function pageKey(context: ActionContext, policy: OutputCacheOptions): string {
  const { request } = context;
  const query = [...new URLSearchParams(queryStringOf(request))].filter(([name]) => isVaried(name, policy));
  const headers = namesIn(policy.varyByHeader).map((name) => request.headers[name]);
  const byName = query.sort(([a], [b]) => Number(a > b) - Number(a < b));
  return keyOf(context, policy, [pathOf(request.originalUrl), byName, headers]);
}

/** By what the child was given, so that one entry serves every page that shows it. */
export function childKey(context: ActionContext, policy: OutputCacheOptions): string {
  const { action, routeValues } = context;
  const bound = parametersOf(action).filter(({ ambient }) => !ambient);
  const named = Object.entries(routeValues).filter(([name]) => isVaried(name, policy));
  const values = variesByAll(policy) ? bound.map(({ index }) => context.arguments[index]) : named;
  // Its links are built from the route values of the page, such as a tenant.
  const carried = named.filter(([name]) => action.paths[0].includes(`:${name}`));
  return keyOf(context, policy, ['child', action.paths, values, carried]);
}

function keyOf(context: ActionContext, { varyByCustom }: OutputCacheOptions, parts: unknown[]): string {
  const { request, user } = context;
  const who = [user && [user.id, user.name, user.roles], request.headers.authorization];
  return digestOf(JSON.stringify([request.protocol, request.host, who, varyByCustom?.(context), ...parts]));
}

function variesByAll({ varyByParam = '*' }: OutputCacheOptions): boolean {
  return varyByParam === '*';
}

function isVaried(name: string, policy: OutputCacheOptions): boolean {
  return (
    variesByAll(policy) ||
    (policy.varyByParam !== 'none' && namesIn(policy.varyByParam).includes(name.toLowerCase()))
  );
}
