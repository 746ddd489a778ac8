import type { State } from '../../model/business/workflow.js';
import type { Field } from '../../model/field.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf } from '../../model/values.js';
import { t } from '../../support/translate.js';
import { isMissing, readProperty } from '../../support/types.js';
import { inSentence } from '../../support/words.js';
import { mayReadField } from '../access/rights.js';
import { thingOf } from '../refusals.js';
import type { Draft } from '../write/draft.js';

export function isArchived({ archiveField }: ModelMetadata, record: object): boolean {
  return archiveField !== undefined && !isMissing(readProperty(record, archiveField.name));
}

/**
 * Why the record's state, or its being archived, keeps it from being deleted or freely changed.
 * With a `path` such as `notes` or `lines.delivered`, why it keeps that field from being changed.
 */
export function whyLocked(model: ModelMetadata, record: object, path?: string): string | undefined {
  const { workflow } = model;
  if (isArchived(model, record))
    return t('This {thing} is archived. Restore it first.', { thing: thingOf(model) });
  const state = workflow && (readProperty(record, workflow.field) as State | undefined);
  if (!workflow?.editable || state === undefined || workflow.editable.includes(state)) return undefined;
  if (path !== undefined && isAmong(path, workflow.except)) return undefined;
  const values = { thing: thingOf(model), state: stateInWords(model, record) };
  return values.state === undefined
    ? t('This {thing} can no longer be changed or deleted.', values)
    : t('This {thing} cannot be changed or deleted while it is {state}.', values);
}

export function isLocked({ model, stored }: Draft): boolean {
  return stored !== undefined && whyLocked(model, stored) !== undefined;
}

/** Why no field of it at all can be changed. */
export function whyWhollyLocked(model: ModelMetadata, record: object): string | undefined {
  return whyLocked(model, record, model.workflow?.except[0]);
}

export function whyNotRestorable(model: ModelMetadata, record: object): string | undefined {
  return isArchived(model, record)
    ? undefined
    : t('This {thing} is not archived.', { thing: thingOf(model) });
}

/** Undefined for an actor who may not read it. */
export function stateInWords(model: ModelMetadata, record: object): string | undefined {
  const field = model.field(model.workflow?.field as string);
  const state = readProperty(record, field.name);
  const label = field.choices.find(({ value }) => value === state)?.label ?? String(state);
  return mayReadField(model, field) ? inSentence(t(label)) : undefined;
}

/** What the caller changes: `notes`, `lines.quantity`, or `lines` where rows come, go or move. */
export function changedPathsOf(draft: Draft): string[] {
  const { storedFields, listFields } = draft.model;
  const pathsOf = (field: Field): string[] => {
    const rows = draft.rows.get(field);
    if (!rows) return draft.changes(field) ? [field.name] : [];
    const before = itemsOf(draft.stored && readProperty(draft.stored, field.name));
    if (before.length !== rows.length || rows.some(({ stored }) => !stored)) return [field.name];
    if (field.position && rows.some(({ stored }, index) => stored !== before[index])) return [field.name];
    return [...new Set(rows.flatMap(changedPathsOf))].map((path) => `${field.name}.${path}`);
  };
  return [...storedFields, ...listFields]
    .filter(({ derived, name }) => !derived && name !== draft.place?.list.inverse)
    .flatMap(pathsOf);
}

/** A name stands for the members and cells under it too. */
export function isAmong(path: string, names: readonly string[]): boolean {
  return names.some((name) => path === name || path.startsWith(`${name}.`));
}
