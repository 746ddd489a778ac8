import { ForbiddenException } from '@nestjs/common';
import type { Field } from '../../model/field.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue } from '../../model/values.js';
import { t } from '../../support/translate.js';
import { readProperty, writeProperty } from '../../support/types.js';
import { inSentence } from '../../support/words.js';
import { SaveRefusedError } from '../refusals.js';
import { fixedValuesOf, stepsOf, type Scope } from '../scope.js';
import type { RecordStore } from '../store.js';
import type { Draft } from './draft.js';

/** A new record gets the values that its scope fixes. */
export function giveScopeValues({ model, record }: Draft, scope: Scope<object>): void {
  for (const [{ name }, value] of fixedValuesOf(model, scope)) {
    if (value === undefined) throw cannotAdd(model);
    writeProperty(record, name, value);
  }
}

export function refuseChangedScopeValues(model: ModelMetadata, changes: object, scope: Scope<object>): void {
  const moved = fixedValuesOf(model, scope).filter(([field, value]) => {
    const given = readProperty(changes, field.name);
    return given !== undefined && !isSameValue(field, given, value);
  });
  if (moved.length > 0) throw new SaveRefusedError(moved.map(([field]) => cannotChange(field)));
}

/** Once the record is stored: lists, alternatives and paths are for the store to judge. */
export async function requireInScope(draft: Draft, scope: Scope<object>, store: RecordStore): Promise<void> {
  const { model, record, stored } = draft;
  if (fixedValuesOf(model, scope).length === Object.keys(scope).length) return;
  const query = { keys: [model.keyOf(record)], uncounted: true, shallow: true };
  if ((await store.page(model, query, scope)).items.length > 0) return;
  const blamed = [...new Set(fieldsIn(model, scope))].filter((field) => draft.changes(field));
  if (blamed.length === 0) throw cannotAdd(model);
  const message = (label: string): string => t('{label} cannot be set to this here.', { label: t(label) });
  throw new SaveRefusedError(
    blamed.map((field) =>
      stored && blamed.length > 1
        ? cannotChange(field)
        : { field: field.name, message: message(field.label) },
    ),
  );
}

function fieldsIn(model: ModelMetadata, { $or = [], ...values }: Scope<object>): Field[] {
  return [
    ...Object.keys(values).map((path) => stepsOf(model, path)[0]),
    ...$or.flatMap((each) => fieldsIn(model, each)),
  ];
}

export function cannotChange({ name, label }: Field): { field: string; message: string } {
  return { field: name, message: t('{label} cannot be changed.', { label: t(label) }) };
}

export function cannotAdd({ pluralLabel }: ModelMetadata): Error {
  return new ForbiddenException(t('You cannot add {things} here.', { things: inSentence(t(pluralLabel)) }));
}
