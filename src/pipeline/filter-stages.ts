import type { ActionContext } from '../context/action-context.js';
import { reportError } from '../errors/error-log.js';
import type { AppliedFilter } from '../filters/filter-registry.js';
import { titleOf } from '../routing/action.js';
import { PurlinError } from '../support/errors.js';

/** A step that filters surround: the action, or the carrying out of its result. */
export interface Stage {
  before: 'onActionExecuting' | 'onResultExecuting';
  after: 'onActionExecuted' | 'onResultExecuted';
  isCutShort(context: ActionContext): boolean;
}

export const actionStage: Stage = {
  before: 'onActionExecuting',
  after: 'onActionExecuted',
  isCutShort: (context) => context.result !== undefined,
};

export const resultStage: Stage = {
  before: 'onResultExecuting',
  after: 'onResultExecuted',
  isCutShort: (context) => context.canceled,
};

/** Runs `step` inside `filters`, the first of which is the outermost. */
export async function surround(
  stage: Stage,
  filters: readonly AppliedFilter[],
  context: ActionContext,
  step: () => Promise<void>,
): Promise<void> {
  if (filters.length === 0) return step();
  const [{ filter, options }, ...inner] = filters;
  await filter[stage.before]?.(context, options);
  if (stage.isCutShort(context)) {
    context.canceled = true;
    return;
  }
  try {
    await surround(stage, inner, context, step);
  } catch (error) {
    await noteException(context, error);
    await filter[stage.after]?.(context, options);
    return requireHandled(context);
  }
  await filter[stage.after]?.(context, options);
}

/** Every one runs, from the innermost out. Throws unless they leave the error handled, with a result. */
export async function runExceptionFilters(
  filters: readonly AppliedFilter[],
  context: ActionContext,
  error: unknown,
): Promise<void> {
  await noteException(context, error);
  for (const { filter, options } of filters.toReversed()) await filter.onException?.(context, options);
  requireHandled(context);
}

async function noteException(context: ActionContext, error: unknown): Promise<void> {
  Object.assign(context, { exception: error, exceptionHandled: false, result: undefined });
  await reportError(context.state, error);
}

function requireHandled({ action, exception, exceptionHandled, result }: ActionContext): void {
  if (!exceptionHandled) throw exception;
  if (result) return;
  throw new PurlinError(
    `A filter of ${titleOf(action)} marked an exception as handled, so it must also set context.result.`,
  );
}
