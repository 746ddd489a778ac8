import { classRulesOf } from '../../model/access.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { ownTextOf } from '../../model/own-text.js';
import { itemsOf } from '../../model/values.js';
import { entryOf } from '../../support/memo.js';
import { copyOf, isMissing, readProperty, writeProperty } from '../../support/types.js';
import { embeddedsIn } from '../record-shape.js';
import { perModel, restrictedActor } from './declared.js';
import { guardedFieldsOf, reachedFrom, relationsOf } from './guarded.js';
import { hasRecordRules, listOf, may, mayReadField, wholeRecords } from './rights.js';

/** What one actor does not get of a model's records. */
interface Plan {
  hidden: Field[];
  /** The optional embedded values that those lie in, the inner before the outer. */
  holders: Field[];
  /** Set when they may not read the model: all but its key and its name. */
  unnamed?: Field[];
  /** The relations whose records may have something to hide in turn. */
  followed: Field[];
}

const hidesOwn = perModel(
  (model): boolean =>
    guardedFieldsOf(model).some(({ access }) => access?.read) ||
    classRulesOf(model.type)?.read !== undefined ||
    listOf(model)?.list.access?.read !== undefined,
);

/** Whether the model, or any that its relations lead to, is not for everyone to read. */
export const hidesAnything = perModel((model): boolean => reachedFrom(model).some(hidesOwn));

/** Whether a record of this model that the actor holds may lack something. */
export function isRedacted(model: ModelMetadata): boolean {
  return restrictedActor() !== undefined && hidesAnything(model);
}

/**
 * Takes out of freshly loaded records, and out of all that they refer to, what the actor may not read. A hidden field is
 * left undefined, as one that was never loaded is, so it is in no version, makes nothing stale, and is never written back.
 */
export function redact(model: ModelMetadata, records: readonly object[]): void {
  if (!isRedacted(model)) return;
  const plans = new Map<ModelMetadata, Plan>();
  const reached = new Map(records.map((record) => [record, model]));
  const toName: [object, Field[]][] = [];
  for (const [record, each] of reached) {
    const { hidden, holders, unnamed, followed } = entryOf(plans, each, () => planFor(each));
    if (hidden.length > 0 && (hasRecordRules(each) || each.workflow) && !wholeRecords.has(record))
      wholeRecords.set(record, wholeViewOf(each, record, hidden));
    for (const field of hidden) blank(record, field);
    for (const holder of holders) emptyIfBlank(record, holder);
    for (const field of followed) {
      for (const item of itemsOf(loadedValue(record, field)))
        reached.set(item, ModelMetadata.targetOf(field));
    }
    if (unnamed) toName.push([record, unnamed]);
  }
  // Each name is taken before anything that it is made of goes.
  const names = toName.map(([record]) => ownTextOf(record));
  toName.forEach(([record, fields], index) => {
    const name = names[index];
    if (name !== undefined)
      Object.defineProperty(record, 'toString', { value: () => name, configurable: true });
    for (const field of fields) blank(record, field);
  });
}

function planFor(model: ModelMetadata): Plan {
  const hidden = guardedFieldsOf(model).filter((field) => !mayReadField(model, field));
  const followed = relationsOf(model).filter((field) => hidesAnything(ModelMetadata.targetOf(field)));
  const holders = embeddedsIn(model.fields)
    .filter(({ name, required }) => !required && hidden.some((field) => field.name.startsWith(`${name}.`)))
    .reverse();
  if (may('read', model)) return { hidden, holders, followed };
  const unnamed = model.fields.filter((field) => !field.isKey && !model.nameFields.includes(field));
  return { hidden, holders, followed, unnamed };
}

/** Reading a list that is still to be loaded would ask for it. */
function loadedValue(record: object, { name }: Field): unknown {
  return name.includes('.')
    ? readProperty(record, name)
    : Object.getOwnPropertyDescriptor(record, name)?.value;
}

function blank(record: object, { name }: Field): void {
  const dot = name.lastIndexOf('.');
  if (dot < 0 || !isMissing(readProperty(record, name.slice(0, dot)))) writeProperty(record, name, undefined);
}

/** As when it is read from a row. Otherwise its being there would tell that a hidden member is filled in. */
function emptyIfBlank(record: object, { name, members = [] }: Field): void {
  const isBlank = members.every((member) => isMissing(readProperty(record, member.name)));
  if (isBlank && !isMissing(readProperty(record, name))) writeProperty(record, name, null);
}

/** It inherits from the record, and so has the lists that are loaded later. */
function wholeViewOf(model: ModelMetadata, record: object, hidden: readonly Field[]): object {
  const whole = Object.create(record) as object;
  for (const { name } of hidden)
    if (!name.includes('.')) writeProperty(whole, name, readProperty(record, name));
  for (const { name } of embeddedsIn(model.fields)) {
    const value = readProperty(whole, name);
    if (!isMissing(value)) writeProperty(whole, name, copyOf(value));
  }
  return whole;
}
