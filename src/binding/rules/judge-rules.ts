import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf, relatedKey, textsOf } from '../../model/values.js';
import type { Problem } from '../../records/refusals.js';
import { findUnfitChoices, isNarrowed } from '../../records/rules/choices.js';
import { findMissingAnswers } from '../../records/rules/conditional-fields.js';
import { findBlanks, reported } from '../../records/rules/derive.js';
import { entryOf } from '../../support/memo.js';
import type { Binding, Slot } from '../binding.js';
import { slotsOf, type Part } from './apply-rules.js';
import { storeIn } from './preview-form.js';
import type { WorkedForm } from './worked-form.js';

/** Records that an import has yet to save. Only the write can judge a choice among those. */
export const unsavedRecords = new WeakSet<object>();

export interface Verdict {
  /** By the posted name of the field. */
  problems: Map<string, Problem[]>;
  /** A result is missing, so the model's `validate()` would judge a record that no write would store. */
  lacksResults: boolean;
}

/** What the write's business rules would refuse. */
export async function judgeRules(
  binding: Binding,
  parts: readonly Part[],
  worked: WorkedForm,
): Promise<Verdict> {
  const { draft, failures } = worked.preview;
  const slots = slotsByWrittenName(parts, worked);
  const blanks = findBlanks(draft, failures);
  const isExplained =
    blanks.length > 0 ||
    [...slots.values()].some((slot) => binding.unreadable.has(slot.name) && applies(slot, worked));
  const found = [
    ...(isExplained ? [] : reported(draft.model, failures)),
    ...findMissingAnswers(draft),
    ...(await findUnfit(binding, slots, worked)),
  ];
  const problems = new Map<string, Problem[]>();
  for (const { field = '', message } of found) {
    const name = slots.get(field)?.name ?? binding.form.postedName('', field);
    entryOf(problems, name, (): Problem[] => []).push({ field: name, message });
  }
  return { problems, lacksResults: failures.length > 0 };
}

/** Takes out each chosen record that its field no longer offers. False when there is none. */
export async function clearUnfitChoices(
  binding: Binding,
  parts: readonly Part[],
  worked: WorkedForm,
): Promise<boolean> {
  const slots = slotsByWrittenName(parts, worked);
  let hasCleared = false;
  for (const { field: name = '' } of await findUnfit(binding, slots, worked)) {
    const slot = slots.get(name);
    if (!slot || !binding.form.typed.has(slot.name) || itemsOf(slot.value).length === 0) continue;
    const had = itemsOf(slot.value).length;
    slot.value = slot.field.kind === 'references' ? await thoseOffered(binding, slot, worked) : null;
    binding.form.typed.set(slot.name, textsOf(slot.field, slot.value, binding.options.locale));
    if (itemsOf(slot.value).length === had) continue;
    hasCleared = true;
    (binding.form.cleared ??= new Map()).set(slot.name, slot.field.label);
  }
  return hasCleared;
}

async function findUnfit(binding: Binding, slots: Map<string, Slot>, worked: WorkedForm): Promise<Problem[]> {
  const { draft, failures } = worked.preview;
  const all = [...slots.values()];
  if (!all.some(({ field }) => isNarrowed(field))) return [];
  // The action has yet to give a required value that the form does not ask for, and the conditions may read it.
  const isPartial = !draft.stored && findBlanks(draft, failures).some(({ field = '' }) => !slots.has(field));
  const hasUnsaved = all.some(({ field, value }) => field.target && itemsOf(value).some(isUnsaved));
  return isPartial || hasUnsaved ? [] : findUnfitChoices(draft, storeIn(binding.repositories));
}

async function thoseOffered(binding: Binding, slot: Slot, worked: WorkedForm): Promise<object[]> {
  const { field, holder } = slot;
  const keyOf = (record: object): string => String(relatedKey(field, record));
  const keys = itemsOf(slot.value).map(keyOf);
  const query = { keys, size: keys.length, uncounted: true, shallow: true };
  const scope = worked.at(holder.prefix).choicesScopeOf(field);
  const { items } = await storeIn(binding.repositories).page(ModelMetadata.targetOf(field), query, scope);
  const offered = new Set(items.map(keyOf));
  return itemsOf(slot.value).filter((record) => offered.has(keyOf(record)));
}

/** The write counts a list's rows from 0, while the form's indexes may have gaps. */
function slotsByWrittenName(parts: readonly Part[], worked: WorkedForm): Map<string, Slot> {
  const nameOf = (prefix: string, field: Field): string =>
    (worked.at(prefix).draft.place?.prefix ?? '') + field.name;
  return new Map(slotsOf(parts).map((slot) => [nameOf(slot.holder.prefix, slot.field), slot]));
}

function applies({ holder, field }: Slot, worked: WorkedForm): boolean {
  return worked.at(holder.prefix).applies(field);
}

function isUnsaved(record: object): boolean {
  return unsavedRecords.has(record);
}
