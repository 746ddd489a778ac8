import { askedBy } from '../binding/transition-form.js';
import { leavesOf, type Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { mayReadField, mayWriteField } from '../records/access/rights.js';
import { isTenantField } from '../records/access/tenancy.js';
import { isAmong } from '../records/rules/locks.js';

/**
 * The fields that fit in a cell and exist for the actor, with the key. Someone who has one tenant has no use for its column.
 * `names` limits them; an embedded field stands for its members.
 */
export function cellFieldsOf(model: ModelMetadata, names?: readonly string[]): Field[] {
  const all = leavesOf(model.fields)
    .filter(({ kind, upload }) => !upload && kinds[kind].cell)
    .filter((field) => (isTenantField(model, field) ? mayWriteField : mayReadField)(model, field));
  if (!names) return all;
  const named = names.flatMap((name) => {
    // An allow-list may name the cells of owned rows, which `rowFieldsOf` gives.
    if (model.field(name.split('.')[0]).kind !== 'rows') model.field(name);
    return all.filter((field) => field.name === name || field.name.startsWith(`${name}.`));
  });
  return [...new Set([...model.keys, ...named])];
}

/** The fields that a model's rules fill in: the derived ones, and those that its transitions ask for. */
export function ruledFieldsOf(model: ModelMetadata): Field[] {
  const asked = [...(model.workflow?.transitions.values() ?? [])].flatMap(askedBy);
  return cellFieldsOf(model).filter(({ derived, name }) => derived ?? isAmong(name, asked));
}
