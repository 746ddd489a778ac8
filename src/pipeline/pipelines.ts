import { HttpException, Injectable } from '@nestjs/common';
import { INTERCEPTORS_METADATA } from '@nestjs/common/constants.js';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { ActionGuards } from '../authorization/action-guards.js';
import { refuseInsideCachedChild } from '../caching/cache-stage.js';
import { ActionContext } from '../context/action-context.js';
import { FilterRegistry } from '../filters/filter-registry.js';
import { ValueResult } from '../results/action-result.js';
import { titleOf, type Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';
import type { RouteValues } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { escape } from '../views/html.js';
import type { ChildActions } from '../views/child-actions.js';
import { ActionPipeline } from './action-pipeline.js';
import { needsNest } from './plain-actions.js';

const DEEPEST_CHILD = 16;

/** The pipeline of each action. */
@Injectable()
export class Pipelines implements ChildActions {
  private readonly byController = new Map<unknown, Map<unknown, ActionPipeline>>();

  constructor(
    private readonly routes: RouteTable,
    private readonly registry: FilterRegistry,
    private readonly access: ActionGuards,
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
  ) {}

  async assemble(): Promise<void> {
    const wrappers = new Map([...this.modules.values()].flatMap(({ controllers }) => [...controllers]));
    // All of them first, since an action may be authorized as a later one.
    for (const action of this.routes.actions) await this.registry.prepare(action);
    for (const action of this.routes.actions) {
      const pipeline = new ActionPipeline(
        action,
        wrappers.get(action.controller)?.instance ?? {},
        this.access,
        this.isIntercepted(action),
      );
      const siblings = this.byController.get(action.controller) ?? new Map<unknown, ActionPipeline>();
      this.byController.set(action.controller, siblings.set(action.handler, pipeline));
    }
  }

  find(controller: unknown, handler: unknown): ActionPipeline | undefined {
    return this.byController.get(controller)?.get(handler);
  }

  async run(parent: ActionContext, action: Action, values: RouteValues): Promise<string> {
    this.checkChild(parent, action);
    const pipeline = this.find(action.controller, action.handler) as ActionPipeline;
    const context = new ActionContext(parent.state, action, { ...parent.routeValues, ...values }, parent);
    if (this.access.hasAuthorize(action)) refuseInsideCachedChild(context, '@Authorize');
    const outcome = await pipeline.run(context, async () =>
      action.handler.apply(pipeline.controller, context.arguments),
    );
    if (outcome instanceof ValueResult) return escape(outcome.value);
    if (outcome.status >= 400 && outcome.body === '') throw new HttpException('', outcome.status);
    return outcome.headers['Content-Type'].startsWith('text/html')
      ? String(outcome.body)
      : escape(outcome.body);
  }

  private isIntercepted({ controller, handler }: Action): boolean {
    const { config } = this;
    // One of them is Purlin's own.
    return (
      config.getGlobalInterceptors().length + config.getGlobalRequestInterceptors().length > 1 ||
      [controller, handler].some((target) => Reflect.hasMetadata(INTERCEPTORS_METADATA, target))
    );
  }

  private checkChild(parent: ActionContext, action: Action): void {
    if (action.method !== 'GET')
      throw new PurlinError(`${titleOf(action)} cannot be a child action, as it is not a @Get().`);
    if (needsNest(action)) {
      throw new PurlinError(
        `${titleOf(action)} cannot be a child action: Nest runs its guards and parameter decorators only for a URL. ` +
          'Use @Authorize, @FromRoute and @FromQuery.',
      );
    }
    let depth = 0;
    for (let outer = parent.parent; outer; outer = outer.parent) depth++;
    if (depth < DEEPEST_CHILD) return;
    throw new PurlinError(
      `Child actions are nested ${DEEPEST_CHILD} deep at ${titleOf(action)}. Does a view call its own action?`,
    );
  }
}
