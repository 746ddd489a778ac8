import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import type { ValueProvider } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { ApplicationConfig } from '@nestjs/core';
import express, { type Request } from 'express';
import { AccessRules, type AuthorizationOptions } from '../authorization/access-rules.js';
import { ActionContext } from '../context/action-context.js';
import { RequestState } from '../context/request-state.js';
import { currentActor } from '../records/actor.js';
import { Repositories } from '../records/repository.js';
import type { Store } from '../factories/fill-form.js';
import { Signer } from '../http/signer.js';
import { Locale } from '../locale/locale.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls, type RouteValues } from '../routing/urls.js';
import type { Session } from '../session/session.js';
import { Sessions } from '../session/sessions.js';
import { Catalogue } from '../settings/catalogue.js';
import { newSecret, Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { Services } from '../support/services.js';
import { sessionOf, userOf, type GivenUser } from './builders.js';

export interface ContextOptions {
  /** Default: whoever `actAs` has named, or else a visitor. */
  user?: GivenUser;
  routeValues?: RouteValues;
  /** Default: GET. */
  method?: string;
  /** A path, with any query string. */
  url?: string;
  headers?: Record<string, string>;
  session?: Session;
  /** Where `context.load` finds records, such as an in-memory repository. */
  store?: Store;
  /** The app's policies, for a filter that extends `AuthorizeFilter`. */
  authorization?: AuthorizationOptions;
  /** What `context.get` gives. */
  providers?: ValueProvider[];
}

class TestController {}

/**
 * A context to call a filter's hook or a policy with, when no app is running.
 *
 * @example
 * const context = actionContextOf({ routeValues: { tenant: 'north' } });
 * await new TenantFilter().onAuthorization(context);
 * expect(context.result).toBeNotFound();
 */
export function actionContextOf(options: ContextOptions = {}): ActionContext {
  const actor = currentActor();
  const { user = actor.user, routeValues = {}, method = 'GET', session = sessionOf() } = options;
  const action: Action = {
    name: 'index',
    handler() {},
    controller: TestController,
    controllerName: 'test',
    method,
    paths: ['/'],
  };
  const state = RequestState.of(requestOf(options), servicesOf(options, action));
  state.user = user && userOf(user);
  const context = new ActionContext(state, action, routeValues);
  for (const [name, item] of actor.items) context.items.set(name, item);
  return Object.assign(context, { session: async () => session });
}

function requestOf({ method = 'GET', url = '/', headers = {}, routeValues = {} }: ContextOptions): Request {
  const app = express();
  const request = Object.setPrototypeOf(new IncomingMessage(new Socket()), app.request) as Request;
  const response = Object.setPrototypeOf(new ServerResponse(request), app.response) as object;
  const named = Object.entries({ host: 'localhost', ...headers }).map(([name, value]) => [
    name.toLowerCase(),
    value,
  ]);
  Object.assign(request, { method, url, originalUrl: url, params: routeValues, res: response });
  return Object.assign(request, { headers: Object.fromEntries(named) });
}

const NO_STORE: Store = {
  of(type) {
    throw new PurlinError(`Give actionContextOf a "store" to load the ${type.name} from.`);
  },
};

function servicesOf(
  { store = NO_STORE, authorization, providers = [] }: ContextOptions,
  action: Action,
): Services {
  const instances = new Map<unknown, { instance: unknown }>();
  const services = new Services(new Map([['test', { providers: instances }]]) as unknown as ModulesContainer);
  const settings = new Settings(process.cwd(), { NODE_ENV: 'test', APP_SECRET: newSecret() });
  const routes = { actionsOf: () => [action] } as unknown as RouteTable;
  const own = [
    settings,
    new Signer(settings),
    new Catalogue(settings),
    new Locale(settings.locale, settings.timeZone),
    new Sessions(services),
    new Urls(routes, new ApplicationConfig()),
    new AccessRules(authorization),
  ];
  for (const instance of own) instances.set(instance.constructor, { instance });
  instances.set(RouteTable, { instance: routes }).set(Repositories, { instance: store });
  for (const { provide, useValue } of providers) instances.set(provide, { instance: useValue });
  return services;
}
