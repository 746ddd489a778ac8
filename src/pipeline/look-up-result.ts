import type { ActionContext } from '../context/action-context.js';
import type { ActionResult } from '../results/action-result.js';
import type { ViewResult } from '../results/view-result.js';
import { PageRender } from '../views/page-render.js';
import { viewNameOf } from '../views/view-paths.js';
import { DeferredResult } from './deferred-result.js';

/** Answers a look-up in place of a page. It is deferred, since filters may still give the view its data. */
export function lookUpResult(
  { model, options }: ViewResult,
  lookUp: NonNullable<ActionContext['lookUp']>,
): ActionResult {
  return new DeferredResult('json', async (context) => {
    const view = options.name ?? viewNameOf(context.action);
    return lookUp.answer(await new PageRender(context, options.data).hasLookUp(view, model, lookUp.control));
  });
}
