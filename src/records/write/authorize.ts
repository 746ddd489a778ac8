import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue, itemsOf, relatedKey } from '../../model/values.js';
import { t } from '../../support/translate.js';
import { isMissing, readProperty, writeProperty } from '../../support/types.js';
import { NotAllowedError } from '../access/not-allowed.js';
import { guardedFieldsOf } from '../access/guarded.js';
import { mayReadField, mayWriteField } from '../access/rights.js';
import { isTenantField, tenancyOf } from '../access/tenancy.js';
import { embeddedsIn } from '../record-shape.js';
import type { Problem } from '../refusals.js';
import type { Draft } from './draft.js';

/**
 * No value is stored for a field that the actor may not write. Where they can read the field, a change is refused.
 * Where they cannot, it is dropped, since a refusal would tell a right guess from a wrong one.
 */
export function keepUnwritable(draft: Draft): void {
  const { model, stored, record, root } = draft;
  const tenant = tenancyOf(model)?.field;
  for (const field of [...guardedFieldsOf(model), ...(tenant ? [tenant] : [])]) {
    if (
      field.derived ||
      mayWriteField(model, field) ||
      field.kind === 'collection' ||
      !makeRoomFor(field, draft)
    )
      continue;
    const kept = stored ? readProperty(stored, field.name) : defaultOf(model, field);
    const isChanged = !isSameValue(field, draft.value(field), kept) && draft.value(field) !== undefined;
    // A default such as the time differs with each new record.
    const isChosen = isChanged && (stored !== undefined || isSameValue(field, kept, defaultOf(model, field)));
    if (
      isChosen &&
      mayReadField(model, field) &&
      !isTenantField(model, field) &&
      (stored || !(kept instanceof Date))
    ) {
      const reason = t('Your account does not have the right to change {label}.', { label: t(field.label) });
      const key = root.stored && root.model.keyOf(root.stored);
      throw new NotAllowedError(reason, {
        operation: root.stored ? 'update' : 'create',
        model: root.model,
        key,
      });
    }
    writeProperty(record, field.name, kept);
    draft.rows.delete(field);
  }
  for (const row of draft.ownRows) keepUnwritable(row);
}

/**
 * Emptying an embedded value empties only the members that the actor may write, so the value comes back for the others.
 * False when there is nothing to keep, or when a hidden member goes with a value that cannot stand without the rest:
 * a refusal would tell whether it is filled in.
 */
function makeRoomFor(field: Field, { model, record, stored }: Draft): boolean {
  const emptied = embeddedsIn(model.fields).filter(
    ({ name }) => field.name.startsWith(`${name}.`) && isMissing(readProperty(record, name)),
  );
  if (emptied.length === 0) return true;
  if (!stored || isMissing(readProperty(stored, field.name))) return false;
  const needsMore = emptied.some(({ members = [] }) =>
    members.some((member) => member.required && mayWriteField(model, member) && !emptied.includes(member)),
  );
  if (needsMore && !mayReadField(model, field)) return false;
  for (const { name, shape = Object, members = [] } of emptied) {
    writeProperty(record, name, new shape());
    for (const member of members) writeProperty(record, member.name, null);
  }
  return true;
}

/** A list that the actor sends back lacks the links that they cannot see, and those must stay. */
export function withUnseenLinks(model: ModelMetadata, changes: object, seen: object, stored: object): object {
  const whole = { ...changes };
  for (const field of model.listFields) {
    const given = readProperty(changes, field.name);
    if (field.kind !== 'references' || given === undefined) continue;
    const keys = new Set(itemsOf(readProperty(seen, field.name)).map((item) => relatedKey(field, item)));
    const unseen = itemsOf(readProperty(stored, field.name)).filter(
      (item) => !keys.has(relatedKey(field, item)),
    );
    writeProperty(whole, field.name, [...itemsOf(given), ...unseen]);
  }
  return whole;
}

/** A problem on a field that does not exist for the actor must not tell of it. */
export function withoutHiddenFields(model: ModelMetadata, problems: readonly Problem[]): Problem[] {
  const shown = problems.filter(({ field }) => field === undefined || isReadable(model, field));
  if (shown.length > 0 || problems.length === 0) return shown;
  return [
    {
      message: t(
        'This cannot be saved, because of a value that your account cannot see. Ask someone who has more rights.',
      ),
    },
  ];
}

function isReadable(model: ModelMetadata, postedName: string): boolean {
  const [, name, cell] = /^(.*?)(?:\[\d+\]\.?(.*))?$/.exec(postedName) ?? [];
  const field = model.findField(name);
  if (!field) return true;
  return (
    mayReadField(model, field) && (!cell || !field.target || isReadable(ModelMetadata.targetOf(field), cell))
  );
}

function defaultOf(model: ModelMetadata, field: Field): unknown {
  const dot = field.name.lastIndexOf('.');
  const holder = dot < 0 ? model.type : (model.field(field.name.slice(0, dot)).shape ?? Object);
  return readProperty(new holder(), field.name.slice(dot + 1));
}
