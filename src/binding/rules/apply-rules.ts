import { leavesOf, type Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isMissing, readProperty, writeProperty } from '../../support/types.js';
import { cellsOf } from '../allow-list.js';
import { Slot, type Binding, type Holder } from '../binding.js';
import { isKept } from '../form-rows.js';
import { previewForm } from './preview-form.js';
import { dropDefaults, readCopy, takeCopy } from './shown-copies.js';

/** The form's record or one of its rows, with the fields that the request may set. */
export interface Part {
  holder: Holder;
  fields: readonly Field[];
}

/** The record, and the rows that would be saved with it. */
export function partsOf(binding: Binding, { holder, fields }: Part): Part[] {
  const rows = fields.flatMap((field) => {
    const posted = field.kind === 'rows' ? binding.form.rows.get(holder.prefix + field.name) : undefined;
    const cells = posted ? cellsOf(field) : [];
    return [...(posted?.values() ?? [])].filter(isKept).map((row) => ({ holder: row, fields: cells }));
  });
  return [{ holder, fields }, ...rows.flatMap((row) => partsOf(binding, row))];
}

export function slotsOf(parts: readonly Part[]): Slot[] {
  return parts.flatMap(({ holder, fields }) => fields.map((field) => new Slot(holder, field)));
}

/** Decides, for each `@CopiedFrom` field, between what the form holds and a fresh copy. */
export function readCopies(binding: Binding, parts: readonly Part[]): void {
  for (const { holder } of parts) {
    dropDefaults(holder, (field) =>
      leavesOf([field]).some(({ name }) => binding.form.typed.has(holder.prefix + name)),
    );
  }
  for (const slot of slotsOf(parts)) if (slot.field.copiedFrom !== undefined) readCopy(binding, slot);
}

/** Previews the write. What could not be read counts as blank there, and not as unchanged. */
export async function workOut(binding: Binding, parts: readonly Part[]): Promise<void> {
  const unread = slotsOf(parts).filter(
    (slot) => slot.value === undefined && binding.unreadable.has(slot.name),
  );
  for (const slot of unread) slot.value = null;
  await previewForm(binding.form, binding.repositories);
  for (const slot of unread) slot.value = undefined;
}

/** Gives the form's record the copies and results that the actor may read, and takes out what does not apply. */
export function takeResults(binding: Binding, parts: readonly Part[]): void {
  const { worked } = binding.form;
  if (!worked) return;
  for (const { holder, fields } of parts) {
    const record = worked.at(holder.prefix);
    for (const { name, formula } of ModelMetadata.of(holder.type).fields) {
      const result = formula && readProperty(record.shown, name);
      if (formula && !(isMissing(result) && readProperty(holder.draft, name) === undefined))
        writeProperty(holder.draft, name, result);
    }
    for (const slot of slotsOf([{ holder, fields }])) {
      // The write empties it. A null from the form would count as the user's own change, which a lock refuses.
      if (!record.applies(slot.field)) slot.value = slot.stored;
      else if (slot.field.copiedFrom !== undefined) takeCopy(binding, slot, record);
    }
  }
}
