import { Antiforgery } from '../authorization/antiforgery.js';
import { parametersOf } from '../context/parameters.js';
import type { ActionContext } from '../context/action-context.js';
import { pathOf, queryStringOf } from '../http/request-values.js';
import { digestOf } from '../http/signer.js';
import { namesIn, type OutputCacheOptions } from './output-cache.js';

/** Such as `_lookup` and `_file`, which ask for something else at a page's URL. */
const OWN_NAME = /^_[a-z]/i;

export function pageKey(context: ActionContext, policy: OutputCacheOptions, actor: string): string {
  const { request } = context;
  const query = [...new URLSearchParams(queryStringOf(request))].filter(
    ([name]) => OWN_NAME.test(name) || isVaried(name, policy),
  );
  const headers = namesIn(policy.varyByHeader).map((name) => request.headers[name]);
  const byName = query.sort(([a], [b]) => Number(a > b) - Number(a < b));
  return keyOf(context, policy, [actor, pathOf(request.originalUrl), byName, headers]);
}

/** By what the child was given, so that one entry serves every page that shows it. */
export function childKey(context: ActionContext, policy: OutputCacheOptions, actor: string): string {
  const { action, routeValues } = context;
  const bound = parametersOf(action).filter(({ ambient }) => !ambient);
  const given = [...Object.entries(routeValues), ...new URLSearchParams(queryStringOf(context.request))];
  const named = given.filter(([name]) => isVaried(name, policy));
  const values = variesByAll(policy) ? bound.map(({ index }) => context.arguments[index]) : named;
  // As with a page, its own path always counts; so does the prefix of the page's area, which may name a tenant.
  const patterns = [action.paths[0], context.parent?.action.area?.prefix].join();
  const carried = Object.entries(routeValues).filter(([name]) => patterns.includes(`:${name}`));
  return keyOf(context, policy, [actor, 'child', action.paths, values, carried]);
}

function keyOf(context: ActionContext, { varyByCustom }: OutputCacheOptions, parts: unknown[]): string {
  const { request, user } = context;
  const who = [user && [user.id, user.name, user.roles], request.headers.authorization];
  // Output that was kept under another secret holds a stand-in for the token that nothing would fill in.
  const site = [request.protocol, request.host, context.get(Antiforgery).placeholder];
  return digestOf(JSON.stringify([site, who, varyByCustom?.(context), ...parts]));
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
