import type { ActionContext } from '../context/action-context.js';
import { WithFilter, type Filter, type FilterDecorator } from '../filters/filter.js';
import { wantsJson } from '../http/caller.js';
import { view } from '../results/view-result.js';
import { causesOf } from '../support/errors.js';
import type { Class } from '../support/types.js';
import { errorModelOf, ErrorPages } from './error-pages.js';

export interface HandleErrorOptions {
  /** Only errors of this class or a subclass. Default: any. */
  exception?: Class<unknown>;
  /** Its model is an `ErrorModel`. Default: `error`. */
  view?: string;
  layout?: string | false;
}

class HandleErrorFilter implements Filter<HandleErrorOptions> {
  static allowMultiple = true;

  onException(
    context: ActionContext,
    { exception: type, view: name = 'error', layout }: HandleErrorOptions,
  ): void {
    const { exception, state } = context;
    if (context.parent || context.exceptionHandled || wantsJson(context.request)) return;
    // What a view's helper or child action threw arrives wrapped.
    const error = type ? causesOf(exception).find((link) => link instanceof type) : exception;
    if ((type && !error) || context.get(ErrorPages).showsDetailsTo(state)) return;
    const model = errorModelOf(context, exception);
    if (model.status !== 500) return;

    for (const key of Object.keys(context.viewData)) delete context.viewData[key];
    context.result = view({ ...model, error }, { name, layout, status: 500 });
    context.exceptionHandled = true;
  }
}

/**
 * Shows a view for errors that would be a 500. The one nearest to the action is asked first.
 * Where none applies, Purlin acts as a global `@HandleError()` would.
 */
export function HandleError({
  order,
  ...options
}: HandleErrorOptions & { order?: number } = {}): FilterDecorator {
  return WithFilter<HandleErrorOptions>(HandleErrorFilter, { options, order });
}
