import { Annotation, type ScopedDecorator } from '../routing/annotation.js';

export enum SessionStateBehavior {
  /** No lock; only the keys that changed are written back. */
  Default = 'Default',
  /** Requests of one session take turns, in the order they came. */
  Required = 'Required',
  /** Waits for a `Required` request, then runs beside others. A write is an error. */
  ReadOnly = 'ReadOnly',
  /** No store access and no cookie. */
  Disabled = 'Disabled',
}

export const sessionBehaviors = new Annotation<SessionStateBehavior>();

/** How an area, a controller or an action uses the session. The nearest one counts. */
export function SessionState(behavior: SessionStateBehavior): ScopedDecorator {
  return sessionBehaviors.decorator(behavior);
}
