import type { Field } from '../../model/field.js';
import { writeProperty } from '../../support/types.js';
import { duplicateIn, type Problem } from '../refusals.js';
import { foldText } from '../same-text.js';
import type { RecordStore } from '../store.js';
import type { Draft } from './draft.js';

export function trimUniqueTexts(root: Draft): void {
  for (const [{ record }, { name }, text] of changedTextsIn(root)) writeProperty(record, name, text.trim());
}

/** The column's unique index stops exact repeats. Writers of one text in different cases take turns here. */
export async function findSameTexts(root: Draft, store: RecordStore): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const [draft, field, text] of changedTextsIn(root)) {
    const { model, record } = draft;
    await store.lockName(`${model.type.name}.${field.name}`, foldText(text));
    const query = { filters: { [field.name]: text }, asUnique: true, size: 2, uncounted: true, shallow: true };
    const { items } = await store.page(model, query);
    if (items.some((other) => model.keyOf(other) !== model.keyOf(record)))
      problems.push(draft.locate(duplicateIn(model, field)));
  }
  return problems;
}

function changedTextsIn({ all }: Draft): [Draft, Field, string][] {
  return all.flatMap((draft) =>
    draft.model.storedFields
      .filter((field) => field.ignoresCase && typeof draft.value(field) === 'string' && draft.changes(field))
      .map((field): [Draft, Field, string] => [draft, field, draft.value(field) as string]),
  );
}
