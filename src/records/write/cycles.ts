import type { Field } from '../../model/field.js';
import type { RecordKey } from '../../model/model-metadata.js';
import { storedValue } from '../../model/values.js';
import { isMissing, readProperty } from '../../support/types.js';
import { leadsBack, type Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import type { Draft } from './draft.js';

/** The `@NoCycles()` references that, followed from their record, now come back to it. */
export async function findCycles({ all }: Draft, store: RecordStore): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const draft of all) {
    for (const field of draft.model.storedFields) {
      const isSet = field.noCycles && !isMissing(draft.value(field)) && draft.changes(field);
      if (isSet && (await comesBack(draft, field, store)))
        problems.push(draft.locate(leadsBack(draft.model, field)));
    }
  }
  return problems;
}

async function comesBack(draft: Draft, field: Field, store: RecordStore): Promise<boolean> {
  const { model, record, stored } = draft;
  const own = String(model.keyOf(record));
  let key = storedValue(field, draft.value(field)) as RecordKey | null;
  // Nothing can lead to a record that is new.
  if (!stored) return String(key) === own;
  // Two moves at once change different rows, so no row lock orders them.
  await store.lockName(`${model.type.name}.${field.name}`);
  const passed = new Set<string>();
  while (key !== null && !passed.has(String(key))) {
    if (String(key) === own) return true;
    passed.add(String(key));
    const { items } = await store.page(model, { keys: [key], uncounted: true, shallow: true });
    key = storedValue(field, items[0] && readProperty(items[0], field.name)) as RecordKey | null;
  }
  return false;
}
