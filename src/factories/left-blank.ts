import { cellsOf } from '../binding/allow-list.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isAmong } from '../records/rules/locks.js';

/** The paths that a factory fills only if the record cannot do without: copies, and what a transition will ask for. */
export function pathsLeftBlank(model: ModelMetadata, fields: readonly Field[]): string[] {
  const asked = [...(model.workflow?.transitions.values() ?? [])].flatMap(({ asks, mayAsk }) => [
    ...asks,
    ...mayAsk,
  ]);
  return fields.flatMap((field) => {
    if (
      field.copiedFrom !== undefined ||
      (asked.includes(field.name) && !field.required && field.kind !== 'rows')
    )
      return field.name;
    const cells = field.kind === 'rows' ? pathsLeftBlank(ModelMetadata.targetOf(field), cellsOf(field)) : [];
    return cells.map((cell) => `${field.name}.${cell}`);
  });
}

/** The fields, and the cells of their rows, less those that are derived or at one of the `paths`. */
export function withoutPaths(fields: readonly Field[], paths: readonly string[], prefix = ''): Field[] {
  return fields
    .filter(({ derived, name }) => !derived && !isAmong(prefix + name, paths))
    .map((field) =>
      field.kind === 'rows'
        ? { ...field, members: withoutPaths(cellsOf(field), paths, `${prefix}${field.name}.`) }
        : field,
    );
}
