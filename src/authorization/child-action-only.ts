import type { ActionContext } from '../context/action-context.js';
import { WithFilter, type Filter, type FilterDecorator } from '../filters/filter.js';
import { notFound } from '../results/action-result.js';

class ChildActionOnlyFilter implements Filter {
  onAuthorization(context: ActionContext): void {
    if (!context.parent) context.result = notFound();
  }
}

/** Only a view can run the action, with `action(...)`. Its URL answers 404. */
export function ChildActionOnly(): FilterDecorator {
  return WithFilter(ChildActionOnlyFilter, { order: -2000 });
}
