import type { IncomingMessage } from 'node:http';
import type { ViewResult } from '../results/view-result.js';
import type { Action } from '../routing/action.js';
import { Attached } from '../support/attached.js';

/** Marks a request that Purlin sends to its own app, to learn what the user would get. No view is drawn for it. */
export interface Trial {
  readonly action: Action;
  /** Set once the request has passed all that guards the action. */
  isAllowed: boolean;
  /** Gets what the action would show. Without it, the action does not run. */
  inspect?(result: ViewResult): Promise<void>;
}

export const trials = new Attached<IncomingMessage, Trial>();
