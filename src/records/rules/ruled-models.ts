import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { memo } from '../../support/memo.js';

export const ownedListsOf = memo((model: ModelMetadata): Field[] =>
  model.listFields.filter(({ kind }) => kind === 'rows'),
);

/** The model, and those of its owned rows at any depth. */
export const withOwnedModels = memo((model: ModelMetadata): ModelMetadata[] => {
  const found = new Set([model]);
  for (const each of found) for (const list of ownedListsOf(each)) found.add(ModelMetadata.targetOf(list));
  return [...found];
});

export function hasField(model: ModelMetadata, test: (field: Field) => unknown): boolean {
  return withOwnedModels(model).some(({ fields }) => fields.some(test));
}

/** Whether the model, or its owned rows, declare any business rule on a field. */
export const hasRules = memo((model: ModelMetadata): boolean =>
  hasField(model, (field) => field.derived ?? field.copiedFrom ?? field.onlyWhen ?? field.choicesWhere),
);

/** Whether any of those rules is a function of the record. */
export const readsRecords = memo((model: ModelMetadata): boolean =>
  hasField(model, (field) => field.formula ?? field.onlyWhen ?? field.choicesWhere),
);
