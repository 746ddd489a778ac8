import type { Request } from 'express';
import { requireRight } from '../records/access/rights.js';
import { loadDeferredLists } from '../records/deferred-lists.js';
import { missingRecord } from '../records/refusals.js';
import { Repositories } from '../records/repository.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { titleOf, type Action } from '../routing/action.js';
import type { RouteValues } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import type { Class, ModelClass } from '../support/types.js';
import type { RequestState } from './request-state.js';
import type { User } from './user.js';

/** A user at an action's URL: enough to decide on access, whether to answer a request or to show a link. */
export class RouteContext {
  private readonly records = new Map<string, { type: ModelClass; record: Promise<object> }[]>();
  /** @internal Why a rule refused, if it said. */
  reason?: string;

  /** @internal */
  constructor(
    /** @internal */
    readonly state: RequestState,
    readonly action: Action,
    readonly routeValues: RouteValues,
    /** A record that is at hand already, such as the row that a link is for. */
    private readonly known?: object,
  ) {}

  get request(): Request {
    return this.state.request;
  }

  get user(): User | undefined {
    return this.state.user;
  }

  /** A provider from any module of the app. */
  get<T>(token: Class<T>): T {
    return this.state.services.get(token);
  }

  /** The record whose key is a route value; a 404 when there is none. Policies and the action get the same one. */
  load<T extends object>(type: ModelClass<T>, routeValue = 'id'): Promise<T> {
    const loaded = this.records.get(routeValue) ?? [];
    let entry = loaded.find((candidate) => candidate.type === type);
    if (!entry)
      this.records.set(routeValue, [...loaded, (entry = { type, record: this.fetch(type, routeValue) })]);
    return entry.record as Promise<T>;
  }

  /**
   * Gives `false`, for a policy to return, and `reason` is what the user is told.
   *
   * @example
   * async (user, context) => !(await context.load(Invoice)).approved || context.refuse('It has been approved.')
   */
  refuse(reason: string): false {
    this.reason = t(reason);
    return false;
  }

  /** @internal The route's record, if it is here already. Its lists may be still to load. */
  atHand(type: ModelClass, routeValue: string): object | undefined {
    const model = ModelMetadata.of(type);
    const isIt = this.known instanceof type && this.routeValues[routeValue] === model.keyOf(this.known);
    return isIt ? this.known : undefined;
  }

  private async fetch(type: ModelClass, routeValue: string): Promise<object> {
    const model = ModelMetadata.of(type);
    const text = this.routeValues[routeValue];
    if (this.known instanceof type && text === model.keyOf(this.known)) {
      await loadDeferredLists(this.known);
      return this.known;
    }
    if (text === undefined && !this.action.paths.some((path) => path.includes(`:${routeValue}`))) {
      throw new PurlinError(
        `${titleOf(this.action)} loads a ${type.name}, so its route needs ":${routeValue}".`,
      );
    }
    // Also for a key that is malformed, so that every key gets the same answer.
    requireRight('read', model);
    const key = model.parseKey(String(text ?? ''));
    const record = key === undefined ? null : await this.get(Repositories).of(type).find(key);
    if (!record) throw missingRecord(model);
    return record;
  }
}
