// A write of derived fields alone, which neither the actor's rights nor the record's state stand in the way of.
import type { Field } from '../../model/field.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';
import { withoutRestrictions } from '../actor.js';
import { checkModel } from '../check-rules.js';
import type { Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import { Draft } from '../write/draft.js';
import { findBrokenRules } from '../write/validation.js';
import { includeRuledRows } from './derive.js';

/** A field of a record, or of one of its rows, that a draft changes. */
export interface ChangedValue {
  draft: Draft;
  field: Field;
}

export async function lockForRefresh(
  model: ModelMetadata,
  key: RecordKey,
  store: RecordStore,
): Promise<Draft | undefined> {
  const stored = await withoutRestrictions(() => store.lock(model, key, 'update'));
  const draft = stored && new Draft(model, {}, stored);
  if (draft) includeRuledRows(draft);
  return draft;
}

/** What was wrong with the record before is not for this write to answer for. */
export async function findNewlyBroken(draft: Draft, store: RecordStore): Promise<Problem[]> {
  const problems = store.options.validate ? await findBrokenRules(draft, store) : [];
  const old = problems.length > 0 ? await checkModel(draft.stored as object) : [];
  return problems.filter(({ message }) => !old.some((each) => each.message === message));
}

export function changedValuesOf({ all }: Draft): ChangedValue[] {
  return all.flatMap((draft) =>
    draft.model.storedFields.filter((field) => draft.changes(field)).map((field) => ({ draft, field })),
  );
}

/** By statements that touch no other column and no hook, so that the record's version stays as it is. */
export async function storeDerived(root: Draft, store: RecordStore): Promise<ChangedValue[]> {
  const changed = changedValuesOf(root);
  if (changed.length === 0) return changed;
  for (const draft of new Set(changed.map((each) => each.draft))) {
    const fields = draft.model.storedFields.filter((field) => draft.changes(field));
    await store.setValues(
      draft.model,
      draft.record,
      fields.map((field) => [field, draft.value(field)]),
    );
  }
  await store.announce({ model: root.model, before: root.stored, after: root.record, isDerived: true });
  return changed;
}
