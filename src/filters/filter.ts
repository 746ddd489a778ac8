import type { ActionContext } from '../context/action-context.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import type { Awaitable } from '../support/types.js';

/**
 * Hooks around an action; implement those you need, in a filter class or in the controller itself.
 * `options` is what the filter was registered with.
 */
export interface Filter<Options = undefined> {
  /** @internal It looks at no record in what the action returns. */
  readonly ignoresRecords?: boolean;
  /** Before anything else. Set `context.result` to refuse. */
  onAuthorization?(context: ActionContext, options: Options): Awaitable<void>;
  /** After binding. Set `context.result` to skip the action. */
  onActionExecuting?(context: ActionContext, options: Options): Awaitable<void>;
  onActionExecuted?(context: ActionContext, options: Options): Awaitable<void>;
  /** Before the result is rendered. It may still be replaced. */
  onResultExecuting?(context: ActionContext, options: Options): Awaitable<void>;
  /** After the result is rendered, and before it is sent. */
  onResultExecuted?(context: ActionContext, options: Options): Awaitable<void>;
  /** Runs for any exception of the stages above, even when another filter has handled it. */
  onException?(context: ActionContext, options: Options): Awaitable<void>;
}

export const HOOKS: readonly (keyof Filter)[] = [
  'onAuthorization',
  'onActionExecuting',
  'onActionExecuted',
  'onResultExecuting',
  'onResultExecuted',
  'onException',
];

export interface FilterClass<Options = undefined> {
  new (...dependencies: never[]): Filter<Options>;
  /** Unless set, only the last registration of this very class applies to an action. */
  allowMultiple?: boolean;
}

/** Opaque to an app: it only tells a filter's decorator from any other. */
export interface FilterRegistration {
  /** @internal */
  filter: FilterClass<unknown> | Filter<unknown>;
  /** @internal */
  options: unknown;
  /** @internal */
  order: number;
}

/** Goes on an area, a controller or an action; or in `PurlinModule.forRoot({ filters })`, for every action. */
export type FilterDecorator = ScopedDecorator & { readonly registration: FilterRegistration };

export const filterRegistrations = new Annotation<FilterRegistration>();

/**
 * Applies a filter: a class, which gets its dependencies injected, or an object.
 * Filters run by `order` (default -1), then from global to action, then as written.
 *
 * @example
 * export const Audited = (topic: string) => WithFilter(AuditFilter, { options: { topic } });
 */
export function WithFilter<Options = undefined>(
  filter: FilterClass<Options> | Filter<Options>,
  { options, order = -1 }: { options?: Options; order?: number } = {},
): FilterDecorator {
  const registration: FilterRegistration = { filter, options, order };
  return Object.assign(filterRegistrations.decorator(registration), { registration });
}
