// What a person would take each field for. The pages are laid out by these guesses, and nothing else depends on them.
import { kinds } from '../../src/model/kinds.js';
import type { FieldDescription, ModelDescription } from '../model/description.js';

const AUDIT =
  /^((created|updated|(last)?(modified|changed|updated)|deleted|archived|inserted)(at|on|by|byid|date|time)|(date)?(created|updated|modified)|last(update|updated|modified)|rowversion)$/;
const NAME = /^(name|title|subject|(full|first|last)name|number|no|code|sku)$/;
const SUM = /(total|tax|vat|balance)(amount)?$|^(net|gross)(amount)?$/;

/** `created_at` and `createdAt` are one name. */
const plain = (name: string): string => name.replaceAll('_', '').toLowerCase();

/** It says when or by whom the record was written. */
export function isAudit({ name, derived, kind }: FieldDescription): boolean {
  return derived === 'stamp' || derived === 'archive' || (kind !== 'boolean' && AUDIT.test(plain(name)));
}

/** The number or the name by which people know the record. */
export function isIdentity(model: ModelDescription, { name, derived, kind }: FieldDescription): boolean {
  if (derived === 'number') return true;
  const own = plain(name).startsWith(plain(model.name)) ? plain(name).slice(plain(model.name).length) : '';
  return (kind === 'text' || kind === 'integer') && (NAME.test(plain(name)) || NAME.test(own));
}

export function statusOf({ workflow, fields }: ModelDescription): FieldDescription | undefined {
  const choices = fields.filter(({ kind }) => kind === 'choice');
  return (
    fields.find(({ name }) => name === workflow?.field) ??
    choices.find(({ name }) => /^(status|state|stage)$/i.test(name)) ??
    choices.find(({ name }) => /status$/i.test(name))
  );
}

/** The numbers that belong under the record's owned rows: those worked out from them, and those named as sums. */
export function totalsOf({ fields }: ModelDescription): FieldDescription[] {
  const sources = fields.filter(({ kind }) => kind === 'rows');
  if (sources.length === 0) return [];
  const totals: FieldDescription[] = [];
  for (const field of fields.filter(({ kind, isKey }) => kinds[kind].numeric && !isKey)) {
    const words: string[] = field.formula?.match(/[\p{ID_Continue}$]+/gu) ?? [];
    if (SUM.test(plain(field.name)) || [...sources, ...totals].some(({ name }) => words.includes(name)))
      totals.push(field);
  }
  return totals;
}

/** The one sum that a list shows. */
export function grandTotalOf(model: ModelDescription): FieldDescription | undefined {
  const numbers = model.fields.filter(({ kind }) => kinds[kind].numeric);
  return (
    numbers.findLast(({ name }) => /^((grand)?total(amount)?|amount)$/.test(plain(name))) ??
    totalsOf(model).at(-1)
  );
}
