import type { ModelMetadata } from '../../model/model-metadata.js';
import { requireRight } from '../access/rights.js';
import { SaveRefusedError } from '../refusals.js';
import type { Draft } from '../write/draft.js';
import { changedPathsOf, isAmong, whyLocked, whyNotRestorable } from './locks.js';
import { transitionIn, type Step } from './step.js';
import { requireTransition } from './transitions.js';

/** Before the changes are looked at: throws a 403 without the right, and a 409 from the wrong state. */
export function requireMayBegin(
  purpose: 'update' | 'delete' | Step,
  model: ModelMetadata,
  stored: object,
): void {
  if (typeof purpose === 'object') return requireTransition(purpose, model, stored);
  requireRight(purpose === 'update' ? purpose : 'delete', model, stored);
  if (purpose === 'delete' || purpose === 'archive') refuseIf(whyLocked(model, stored));
  if (purpose === 'restore') refuseIf(whyNotRestorable(model, stored));
}

/**
 * Throws a 409 for a change to what the record's state locks. Gives whether the write needs the right to update,
 * which a transition with roles of its own does only for values that it did not ask for.
 */
export function requireMayChange(draft: Draft): boolean {
  const { model, stored = {} } = draft;
  const transition = transitionIn(draft.step);
  if (!transition && whyLocked(model, stored) === undefined) return true;
  const asked = transition ? [...transition.asks, ...transition.mayAsk] : [];
  const others = changedPathsOf(draft).filter((path) => !isAmong(path, asked));
  if (transition && others.length > 0) requireRight('update', model, stored);
  for (const path of others) refuseIf(whyLocked(model, stored, path));
  return !transition?.roles || others.length > 0;
}

function refuseIf(message: string | undefined): void {
  if (message !== undefined) throw new SaveRefusedError([{ message }]);
}
