import { getMetadataArgsStorage } from 'typeorm';
import { memo } from '../support/memo.js';
import { isMissing, lineageOf, readProperty } from '../support/types.js';
import { entityOf } from './entity.js';
import type { Field } from './field.js';
import type { ModelMetadata } from './model-metadata.js';
import { storedValue } from './values.js';

/** Each field, or set of fields, whose values no two records may share, as the model and its entity declare them. */
export const uniqueSetsOf = memo((model: ModelMetadata): (readonly Field[])[] => {
  const [storage, lineage] = [getMetadataArgsStorage(), lineageOf(model.type)];
  const { uniques = storage.filterUniques(lineage), indices = storage.filterIndices(lineage) } =
    entityOf(model.type)?.options ?? {};
  const declared = [...uniques, ...indices.filter(({ unique, where }) => unique && !where)]
    .map(({ columns }) => (Array.isArray(columns) ? columns.map((name) => model.findField(name)) : []))
    .filter((fields): fields is Field[] => fields.length > 0 && fields.every(Boolean));
  return [
    ...(model.keys.length > 1 ? [model.keys] : []),
    ...model.storedFields.filter(({ unique }) => unique).map((field) => [field]),
    ...declared.filter(([first, second]) => second || !first.unique),
  ];
});

/** A record's values in such a set, as one text. Undefined when one is blank, since blanks may repeat. */
export function valuesIn(record: object, fields: readonly Field[]): string | undefined {
  const values = fields.map((field) => storedValue(field, readProperty(record, field.name)));
  return values.some(isMissing) ? undefined : JSON.stringify(values);
}
