import type { DataSource } from 'typeorm';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { PurlinError } from '../support/errors.js';
import type { FieldName, ModelClass } from '../support/types.js';

/**
 * What a repository's records all have. A reference takes a record or its key, a list stands for any of its values,
 * and `undefined` matches nothing. A name may lead through references, as `'folder.owner'` does.
 */
export type Scope<T> = Partial<Record<FieldName<T> | `${FieldName<T>}.${string}`, unknown>> & {
  /** At least one of these must hold as well. */
  $or?: readonly Scope<T>[];
};

type AnyScope = Scope<object> | undefined;

const declared = new WeakMap<DataSource, [ModelClass, () => AnyScope][]>();

/** So that a message about one model does not name another's hidden records. */
export function declareScope(dataSource: DataSource, type: ModelClass, current: () => AnyScope): void {
  declared.set(dataSource, [...(declared.get(dataSource) ?? []), [type, current]]);
}

export function allScopesOf(dataSource: DataSource): readonly [ModelClass, () => AnyScope][] {
  return declared.get(dataSource) ?? [];
}

/** The scope that each repository of a model has now. */
export function currentScopesOf(dataSource: DataSource, { type }: ModelMetadata): Scope<object>[] {
  return (declared.get(dataSource) ?? [])
    .flatMap(([each, current]) => (each === type ? [current()] : []))
    .filter((scope) => scope !== undefined);
}

/** The references that a scope's name leads through, and then the field that it is about. */
export function stepsOf(model: ModelMetadata, path: string): Field[] {
  const own = model.findField(path);
  const first = own
    ? undefined
    : model.storedFields.find(({ name, target }) => target && path.startsWith(`${name}.`));
  if (first) return [first, ...stepsOf(ModelMetadata.targetOf(first), path.slice(first.name.length + 1))];
  const field = own ?? model.findField(path.split('.')[0]) ?? model.field(path);
  if (own && !['rows', 'collection', 'embedded'].includes(own.kind)) return [own];
  if (field.kind === 'embedded' && !own) model.field(path);
  throw new PurlinError(
    `A scope cannot use ${model.type.name}.${path}. It can follow references, to a value or a many-to-many.`,
  );
}

/** The values of which a field must have one. For a field of several choices, a list is one value. */
export function alternativesOf({ kind }: Field, value: unknown): unknown[] {
  const values = Array.isArray(value) && kind !== 'choices' ? value : [value];
  return values.filter((each) => each !== undefined);
}

/** The entries that fix one of the model's own fields to one value. A new record gets those. */
export function fixedValuesOf(model: ModelMetadata, scope: AnyScope = {}): [Field, unknown][] {
  return Object.entries(scope).flatMap(([name, value]): [Field, unknown][] => {
    const field = name.includes('.') ? undefined : model.findField(name);
    return field && !(Array.isArray(value) && field.kind !== 'choices') ? [[field, value]] : [];
  });
}
