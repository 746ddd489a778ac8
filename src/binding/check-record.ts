import { isRedacted } from '../records/access/redact.js';
import { may, mayReadField } from '../records/access/rights.js';
import { isUniqueInTenant, tenantScopeOf } from '../records/access/tenancy.js';
import { duplicatesIn, duplicatesOf, type Problem } from '../records/refusals.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { uniqueSetsOf, valuesIn } from '../model/unique-sets.js';
import { isSameValue } from '../model/values.js';
import { copyOf, isMissing, readProperty } from '../support/types.js';
import { cellsOf } from './allow-list.js';
import { Slot, type Binding, type Holder } from './binding.js';
import { checkModel, checkRules } from '../records/check-rules.js';
import { isKept, type FormRow } from './form-rows.js';
import { EditForm } from './form.js';
import { holderIn } from './read-record.js';
import type { Verdict } from './rules/judge-rules.js';
import { referenceOf } from './rules/shown-copies.js';

/** What is wrong with what was read, in the order of the fields. An object's `validate()` runs once all else in it is right. */
export async function checkRecord(
  binding: Binding,
  holder: Holder,
  fields: readonly Field[],
  verdict?: Verdict,
): Promise<Problem[]> {
  const model = ModelMetadata.of(binding.form.type);
  // The user has only a part of the record, so the write will judge the whole.
  const isPartial = model.isEntity && isRedacted(model);
  const worked = verdict && binding.form.worked?.at(holder.prefix);
  const judged = worked && !isPartial ? { ...holder, draft: worked.draft.record } : holder;
  const checked = worked
    ? [...fields, ...worked.draft.model.fields.filter(({ formula }) => formula)].filter((field) =>
        worked.applies(field),
      )
    : fields;
  const slots = checked.map((field) => new Slot(holder, field));
  const found = new Map<Slot, Problem[]>();
  for (const slot of slots) {
    const inside = ['embedded', 'rows'].includes(slot.field.kind)
      ? await checkInside(binding, slot, verdict)
      : [];
    const own = binding.unreadable.get(slot.name) ?? verdict?.problems.get(slot.name) ?? [];
    found.set(slot, [...own, ...inside]);
  }

  const sound = slots.filter(
    (slot) => found.get(slot)?.length === 0 && !keepsUnread(slot) && !isUnseenResult(slot),
  );
  const broken = await checkRules(
    holder.type,
    judged.draft,
    sound.map(({ field, property }) => (field.name === property ? field : { ...field, name: property })),
  );
  for (const slot of sound) {
    const own = broken
      .filter(({ field }) => field === slot.property)
      .map(({ message }) => ({ field: slot.name, message }));
    found.set(
      slot,
      own.length > 0 || !(slot.field.unique || slot.field.declaresUnique)
        ? own
        : await checkUnique(binding, slot),
    );
  }
  if (worked) excuseBlankCopies(found);
  const problems = [...found.values()].flat();
  // With no fields, as when deleting, the user could not correct what the model objects to.
  if (problems.length > 0 || fields.length === 0) return problems;
  if (isPartial || verdict?.lacksResults) return [];
  return (await checkModel(withLists(judged))).map(({ field, message }) => ({
    field:
      field === undefined
        ? holder.prefix.slice(0, -1) || undefined
        : binding.form.postedName(holder.prefix, field),
    message,
  }));
}

/** A new record has no items in a list that its form leaves out, and `validate()` may count them. */
function withLists({ type, draft, original }: Holder): object {
  if (original || !('validate' in draft)) return draft;
  const absent = ModelMetadata.of(type).listFields.filter(
    ({ name }) => readProperty(draft, name) === undefined,
  );
  return absent.length === 0
    ? draft
    : Object.assign(copyOf(draft), ...absent.map(({ name }) => ({ [name]: [] })));
}

/** A column with `select: false` was never loaded, so a blank leaves it as it is. */
function keepsUnread({ holder, field, stored, value }: Slot): boolean {
  return Boolean(holder.original) && field.kind === 'password' && stored === undefined && value === undefined;
}

/** The rules of a computed field are judged here only on a result that there is, and that the user may read. */
function isUnseenResult({ holder, field, value }: Slot): boolean {
  return (
    field.derived !== undefined && (isMissing(value) || !mayReadField(ModelMetadata.of(holder.type), field))
  );
}

/** Choosing the record will fill them in. */
function excuseBlankCopies(found: Map<Slot, Problem[]>): void {
  const refused = new Set(
    [...found].flatMap(([{ field }, problems]) => (problems.length > 0 ? field.name : [])),
  );
  for (const slot of found.keys()) {
    const { holder, field, value } = slot;
    if (field.copiedFrom === undefined || value !== null) continue;
    if (refused.has(referenceOf(ModelMetadata.of(holder.type), field).name)) found.set(slot, []);
  }
}

async function checkInside(binding: Binding, slot: Slot, verdict?: Verdict): Promise<Problem[]> {
  const { field, name, value } = slot;
  if (field.kind === 'embedded' && !isMissing(value))
    return checkRecord(binding, holderIn(slot), field.members ?? []);
  const rows = [...(binding.form.rows.get(name)?.values() ?? [])].filter(isKept);
  const problems: Problem[] = [];
  for (const row of rows) problems.push(...(await checkRecord(binding, row, cellsOf(field), verdict)));
  return rows.length > 0 ? [...problems, ...repeatsIn(rows, field)] : [];
}

/** A row's unique value may be one that a row beside it gives up, so the database judges those. */
async function checkUnique({ form, repositories }: Binding, slot: Slot): Promise<Problem[]> {
  const { field, name, value, holder } = slot;
  if (name !== field.name || isMissing(value)) return [];
  if (holder.original && isSameValue(field, value, slot.stored)) return [];
  const model = ModelMetadata.of(form.type);
  if (!may('read', model) || !(field.unique || (isUniqueInTenant(model, field) && tenantScopeOf(model))))
    return [];
  const query = { filters: { [name]: value }, asUnique: true, size: 2, uncounted: true, shallow: true };
  const { items } = await repositories.of(model.type).page(query);
  // A record may change the case of its own value.
  const others = items.filter(
    (other) => !(form instanceof EditForm) || model.keyOf(other) !== model.keyOf(form.original),
  );
  return others.length > 0 ? duplicatesOf(model, [field], others[0]) : [];
}

function repeatsIn(rows: readonly FormRow[], list: Field): Problem[] {
  const model = ModelMetadata.targetOf(list);
  return uniqueSetsOf(model).flatMap((unique) => {
    const fields = unique.filter(({ name }) => name !== list.inverse);
    if (fields.length === 0) return [];
    const seen = new Set<string | undefined>();
    return rows.flatMap(({ draft, prefix }) => {
      const values = valuesIn(draft, fields);
      const isRepeat = values !== undefined && seen.has(values);
      seen.add(values);
      if (!isRepeat) return [];
      return duplicatesIn(model, fields).map(({ field, message }) => ({ field: prefix + field, message }));
    });
  });
}
