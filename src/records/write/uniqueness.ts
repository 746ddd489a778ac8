import type { Field } from '../../model/field.js';
import { uniqueSetsOf } from '../../model/unique-sets.js';
import { storedValue } from '../../model/values.js';
import { isMissing, writeProperty } from '../../support/types.js';
import { isUniqueInTenant, tenancyOf } from '../access/tenancy.js';
import { duplicateIn, type Problem } from '../refusals.js';
import { foldText } from '../same-text.js';
import { stepsOf } from '../scope.js';
import type { RecordStore } from '../store.js';
import type { Draft } from './draft.js';
import { tenantOf } from './tenants.js';

export function trimUniqueTexts({ all }: Draft): void {
  for (const draft of all) {
    for (const field of draft.model.storedFields) {
      const value = draft.value(field);
      if (field.ignoresCase && typeof value === 'string' && draft.changes(field))
        writeProperty(draft.record, field.name, value.trim());
    }
  }
}

/**
 * The duplicates that no index stops: a text in another case, and a value within a tenant that the row reaches
 * only through a reference. Writers of the same value take turns here.
 */
export async function findRepeats(root: Draft, store: RecordStore): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const draft of root.all) {
    const { model, record } = draft;
    for (const field of model.storedFields.filter((each) => needsLookUp(draft, each, store))) {
      const value = draft.value(field);
      const tenancy = isUniqueInTenant(model, field) ? tenancyOf(model) : undefined;
      const tenant = tenancy && ((await tenantOf(draft, store)) ?? null);
      const spelled = foldText(String(storedValue(field, value)));
      await store.lockName(`${model.type.name}.${field.name}`, `${tenant} ${spelled}`);
      const query = {
        filters: { [field.name]: value },
        asUnique: true,
        size: 2,
        uncounted: true,
        shallow: true,
      };
      const { items } = await store.page(model, query, tenancy && { [tenancy.path]: tenant });
      if (items.some((other) => model.keyOf(other) !== model.keyOf(record)))
        problems.push(draft.locate(duplicateIn(model, field)));
    }
  }
  return problems;
}

function needsLookUp(draft: Draft, field: Field, { options }: RecordStore): boolean {
  const { model } = draft;
  if (!field.declaresUnique || isMissing(draft.value(field))) return false;
  const tenancy = isUniqueInTenant(model, field) ? tenancyOf(model) : undefined;
  if (!draft.changes(field) && !(tenancy && draft.changes(stepsOf(model, tenancy.path)[0]))) return false;
  if (options.uniqueIgnoresCase && field.ignoresCase) return true;
  const isIndexed = (set: readonly Field[]): boolean =>
    set.length === 2 && set.includes(field) && set.some((other) => other === tenancy?.field);
  return tenancy !== undefined && !uniqueSetsOf(model).some(isIndexed);
}
