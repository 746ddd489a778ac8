import { EditForm, type AnyForm } from '../binding/form.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { valuesIn } from '../model/unique-sets.js';
import { isSameValue } from '../model/values.js';
import { isWithheld } from '../model/withheld.js';
import { may, mayReadField, wholeRecords } from '../records/access/rights.js';
import { duplicatesOf, type Problem } from '../records/refusals.js';
import type { CrudRepository } from '../records/repository.js';
import { whyLocked } from '../records/rules/locks.js';
import { readProperty } from '../support/types.js';
import { cellFieldsOf } from './cell-fields.js';
import type { RowChange } from './row-changes.js';

/** Why the record's state refuses what the file changes of `fields` and of its rows. */
export function whyRowIsLocked(
  form: AnyForm,
  fields: readonly Field[],
  rows: readonly RowChange[],
): string | undefined {
  const model = ModelMetadata.of(form.type);
  if (!(form instanceof EditForm) || !(model.workflow ?? model.archiveField)) return undefined;
  const { draft, original } = form as EditForm<object>;
  const changed = fields.filter(
    (field) => !isSameValue(field, readProperty(draft, field.name), readProperty(original, field.name)),
  );
  return [...changed.map(({ name }) => name), ...rows.flatMap(({ paths }) => paths)]
    .map((path) => whyLocked(model, wholeRecords.get(original) ?? original, path))
    .find(Boolean);
}

/** The fields whose value a write may set to something that no cell says. */
export function workedOutFieldsOf(model: ModelMetadata): Field[] {
  return cellFieldsOf(model).filter(
    (field) => (field.formula ?? field.copiedFrom) !== undefined && !isWithheld(model, field),
  );
}

/** What saving the form would store in `fields`, and in those that do not apply. */
export function resultsOf(form: AnyForm, fields: readonly Field[]): Record<string, unknown> | undefined {
  const worked = form.worked?.at('');
  if (!worked) return undefined;
  return Object.fromEntries([
    ...fields.map(({ name }) => [name, readProperty(worked.shown, name)]),
    ...worked.draft.inapplicable.map(({ name }) => [name, null]),
  ]) as Record<string, unknown>;
}

/** The sets of a `@Unique([...])` to which the form gives new values that the actor may read. */
export function changedSetsOf(form: AnyForm): (readonly Field[])[] {
  const model = ModelMetadata.of(form.type);
  const original = form instanceof EditForm ? (form.original as object) : undefined;
  return model.uniqueTogether.filter((fields) => {
    const values = fields.every((field) => mayReadField(model, field))
      ? valuesIn(form.draft, fields)
      : undefined;
    return values !== undefined && (!original || values !== valuesIn(original, fields));
  });
}

/** Saving would find this too, but a preview saves nothing. */
export async function findDuplicate(
  form: AnyForm,
  fields: readonly Field[],
  repository: CrudRepository<object>,
): Promise<Problem | undefined> {
  const model = ModelMetadata.of(form.type);
  if (!may('read', model)) return undefined;
  const filters = Object.fromEntries(fields.map(({ name }) => [name, readProperty(form.draft, name)]));
  const { items } = await repository.page({
    filters,
    asUnique: true,
    size: 2,
    uncounted: true,
    shallow: true,
  });
  const holder = items.find(
    (other) => !(form instanceof EditForm) || model.keyOf(other) !== model.keyOf(form.original),
  );
  return holder && duplicatesOf(model, fields, holder)[0];
}
