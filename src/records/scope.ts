import { ForbiddenException } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty, type FieldName, type ModelClass } from '../support/types.js';
import { inSentence } from '../support/words.js';
import { SaveRefusedError } from './refusals.js';

/** Values that a repository's records all have. A reference takes a record or its key; `undefined` matches nothing. */
export type Scope<T> = Partial<Record<FieldName<T>, unknown>>;

type AnyScope = Scope<object> | undefined;

const declared = new WeakMap<DataSource, [ModelClass, () => AnyScope][]>();

/** So that a message about one model does not name another's hidden records. */
export function declareScope(dataSource: DataSource, type: ModelClass, current: () => AnyScope): void {
  declared.set(dataSource, [...(declared.get(dataSource) ?? []), [type, current]]);
}

/** Whether each repository of the record's model would show it now. */
export function isVisible(dataSource: DataSource, record: object): boolean {
  const scopes = (declared.get(dataSource) ?? []).filter(([type]) => record instanceof type);
  return scopes.every(([, current]) => isInScope(record, current()));
}

export function isInScope(record: object, scope: AnyScope): boolean {
  const model = ModelMetadata.ofRecord(record);
  return Object.entries(scope ?? {}).every(
    ([name, value]) =>
      value !== undefined && isSameValue(model.field(name), readProperty(record, name), value),
  );
}

/** What a new record gets, so that it lies in the scope. */
export function valuesOfScope(model: ModelMetadata, scope: AnyScope): object {
  if (!Object.values(scope ?? {}).includes(undefined)) return scope ?? {};
  throw new ForbiddenException(
    t('You cannot add {things} here.', { things: inSentence(t(model.pluralLabel)) }),
  );
}

export function refuseLeavingScope(model: ModelMetadata, changes: object, scope: AnyScope): void {
  const moved = Object.entries(scope ?? {})
    .filter(
      ([name, value]) =>
        readProperty(changes, name) !== undefined &&
        !isSameValue(model.field(name), readProperty(changes, name), value),
    )
    .map(([name]) => ({
      field: name,
      message: t('{label} cannot be changed.', { label: t(model.field(name).label) }),
    }));
  if (moved.length > 0) throw new SaveRefusedError(moved);
}
