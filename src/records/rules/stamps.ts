import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { recordFor } from '../../model/values.js';
import { isMissing, readProperty, writeProperty } from '../../support/types.js';
import { currentActor } from '../actor.js';
import type { RecordStore } from '../store.js';
import type { Draft } from '../write/draft.js';
import { isWaived } from '../write/waiver.js';
import { changedPathsOf } from './locks.js';
import { transitionIn } from './step.js';

/** Sets each `@Stamp` whose event this write is. A save that changes nothing is none. */
export async function putStamps(root: Draft, store: RecordStore): Promise<void> {
  const now = new Date();
  const accounts = new Map<Field, unknown>();
  for (const draft of root.all) {
    for (const field of draft.model.fields) {
      if (field.stamp === undefined || !isDue(draft, field)) continue;
      if (field.target && !accounts.has(field)) accounts.set(field, await accountFor(field, store));
      const who = field.target ? accounts.get(field) : currentActor().user?.name;
      const value = field.kind === 'datetime' ? now : who;
      // Code that no user started leaves a required name as it is.
      if (!isMissing(value) || !field.required) writeProperty(draft.record, field.name, value ?? null);
    }
  }
}

/** A factory may say when and by whom. */
export function isGivenStamp({ given }: Draft, { stamp, name }: Field): boolean {
  return stamp !== undefined && isWaived() && !isMissing(readProperty(given, name));
}

function isDue(draft: Draft, field: Field): boolean {
  const { stamp } = field;
  if (isGivenStamp(draft, field)) return false;
  if (stamp === 'created') return !draft.stored;
  if (stamp === 'updated')
    return !draft.stored || draft.step !== undefined || changedPathsOf(draft).length > 0;
  return stamp === transitionIn(draft.root.step)?.name;
}

/** A user from another source, or one that a test made up, has no account. */
async function accountFor(field: Field, store: RecordStore): Promise<object | undefined> {
  const [{ user }, model] = [currentActor(), ModelMetadata.targetOf(field)];
  const key = user && model.parseKey(String(user.id));
  if (key === undefined) return undefined;
  return store.holds(model) ? store.find(model, key) : recordFor(field, key);
}
