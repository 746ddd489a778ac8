import type { ActionContext } from '../context/action-context.js';
import type { Action } from '../routing/action.js';
import type { RouteValues } from '../routing/urls.js';

/** How a view runs another action. The pipeline provides it. */
export abstract class ChildActions {
  /** Gives markup. */
  abstract run(parent: ActionContext, action: Action, values: RouteValues): Promise<string>;
}
