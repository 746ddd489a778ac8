import type { ActionContext } from '../context/action-context.js';
import { ActionResult } from '../results/action-result.js';
import type { Awaitable } from '../support/types.js';

/** A result that needs the request or the app's services, which an action is not handed, to become a plain one. */
export class DeferredResult extends ActionResult {
  constructor(
    readonly kind: string,
    readonly resolve: (context: ActionContext) => Awaitable<ActionResult>,
  ) {
    super();
  }
}
