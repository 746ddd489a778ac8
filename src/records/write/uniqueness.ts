import type { Field } from '../../model/field.js';
import { uniqueSetsOf } from '../../model/unique-sets.js';
import { storedValue } from '../../model/values.js';
import { isMissing, writeProperty } from '../../support/types.js';
import { perModel } from '../access/declared.js';
import { isUniqueInTenant, tenancyOf, type Tenancy } from '../access/tenancy.js';
import { duplicatesOf, type Problem } from '../refusals.js';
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
    const { model, record, place } = draft;
    for (const { fields, tenancy } of declaredSetsOf(model).filter((set) => needsLookUp(draft, set, store))) {
      const tenant = tenancy && ((await tenantOf(draft, store)) ?? null);
      const spelled = fields.map((field) => foldText(String(storedValue(field, draft.value(field)))));
      await store.lockName(`${model.type.name}.${fields.map(({ name }) => name)}`, `${tenant} ${spelled}`);
      const filters = Object.fromEntries(fields.map((field) => [field.name, draft.value(field)]));
      const query = { filters, asUnique: true, size: 2, uncounted: true, shallow: true };
      const { items } = await store.page(model, query, tenancy && { [tenancy.path]: tenant });
      const holder = items.find((other) => model.keyOf(other) !== model.keyOf(record));
      if (!holder) continue;
      const shown = fields.filter((field) => field.name !== place?.list.inverse && field !== tenancy?.field);
      problems.push(...duplicatesOf(model, shown, holder).map((problem) => draft.locate(problem)));
    }
  }
  return problems;
}

/** What a `@Unique` declares, on a property or on the class. With a `tenancy`, it holds within each tenant. */
interface DeclaredSet {
  fields: readonly Field[];
  tenancy?: Tenancy;
}

const declaredSetsOf = perModel((model): DeclaredSet[] => [
  ...model.storedFields
    .filter(({ declaresUnique }) => declaresUnique)
    .map((field) => ({
      fields: [field],
      tenancy: isUniqueInTenant(model, field) ? tenancyOf(model) : undefined,
    })),
  ...model.uniqueTogether.map((fields) => ({ fields, tenancy: tenancyOf(model) })),
]);

function needsLookUp(draft: Draft, { fields, tenancy }: DeclaredSet, { options }: RecordStore): boolean {
  const { model } = draft;
  if (fields.some((field) => isMissing(draft.value(field)))) return false;
  const isMoved = tenancy !== undefined && draft.changes(stepsOf(model, tenancy.path)[0]);
  if (!isMoved && !fields.some((field) => draft.changes(field))) return false;
  if (options.uniqueIgnoresCase && fields.some(({ ignoresCase }) => ignoresCase)) return true;
  const isIndexed = (set: readonly Field[]): boolean =>
    set.every((field) => fields.includes(field) || field === tenancy?.field);
  return (tenancy !== undefined || fields.length > 1) && !uniqueSetsOf(model).some(isIndexed);
}
