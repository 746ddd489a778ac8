// What the business rules would make of a factory's values.
import { decimal } from '../model/business/exact.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { itemsOf, storedValue } from '../model/values.js';
import { checkModel } from '../records/check-rules.js';
import { includeRuledRows } from '../records/rules/derive.js';
import { runFormulas, setResult } from '../records/rules/formulas.js';
import { feedsOf } from '../records/rules/rollups.js';
import { ownedListsOf } from '../records/rules/ruled-models.js';
import { isBlank } from '../records/rules/transitions.js';
import { Draft } from '../records/write/draft.js';
import { isMissing, readProperty } from '../support/types.js';
import type { Store } from './fill-form.js';

/** One record takes at most this fraction of what a roll-up can still hold, so that later ones fit too. */
const ROOM_FOR_MORE = 20;

/** The rows of a stored record may be among the values, and a new record's have no keys. */
export function asNew(model: ModelMetadata, values: object): object {
  const given = ownedListsOf(model).filter(({ name }) => name in values);
  const lists = given.map((list) => {
    const target = ModelMetadata.targetOf(list);
    const key = target.key.generated && { [target.key.name]: undefined };
    return [
      list.name,
      itemsOf(readProperty(values, list.name)).map((row) => ({ ...asNew(target, row), ...key })),
    ];
  });
  return { ...values, ...Object.fromEntries(lists) };
}

/** The posted names of the fields that must have a value, now that copies are taken and conditions are known, and have none. */
export function missingIn({ all }: Draft): string[] {
  return all.flatMap((draft) =>
    draft.model.fields
      .filter((field) => (field.onlyWhen?.required ? !draft.inapplicable.includes(field) : field.required))
      .filter((field) => isBlank(draft.value(field)))
      .map(({ name }) => (draft.place?.prefix ?? '') + name),
  );
}

/** Whether the roll-ups of other records have room for this one's amounts, if it comes to count, and those records stay valid. */
export async function fitsRollups({ all }: Draft, store: Store): Promise<boolean> {
  const parents = new Map<string, Draft>();
  for (const child of all) {
    for (const { reference, parent, field } of feedsOf(child.model)) {
      const { aggregate, of } = field.rollup!;
      const key = storedValue(reference, child.value(reference)) as RecordKey | null;
      if (aggregate !== 'sum' || isMissing(key) || reference.name === child.place?.list.inverse) continue;
      const name = `${parent.type.name} ${key}`;
      const stored = parents.has(name) ? null : await store.of(parent.type).find(key);
      if (stored) parents.set(name, new Draft(parent, {}, stored));
      const draft = parents.get(name);
      const term = decimal(child.value(child.model.field(of!)) as string);
      if (!draft) continue;
      const held = decimal(draft.value(field) as string);
      if (setResult(draft, field, () => held.plus(term.times(ROOM_FOR_MORE)))) return false;
      setResult(draft, field, () => held.plus(term));
    }
  }
  for (const draft of parents.values()) {
    includeRuledRows(draft);
    if (runFormulas(draft).length > 0) return false;
    if ((await checkModel(draft.record)).length > (await checkModel(draft.stored!)).length) return false;
  }
  return true;
}
