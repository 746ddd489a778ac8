import { rowKeyFieldOf } from '../binding/form-rows.js';
import { propertyOf, type Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';

/** The names in a JSON object that are no field, as a form spells them: `colour`, `lines[0].amount`. */
export function unknownNamesIn(
  holder: unknown,
  fields: readonly Field[],
  prefix = '',
  rowKey?: string,
): string[] {
  if (typeof holder !== 'object' || !holder || Array.isArray(holder)) return [];
  return Object.entries(holder).flatMap(([name, value]: [string, unknown]) => {
    const isMeant = (known?: string): boolean => known?.toLowerCase() === name.toLowerCase();
    const field = fields.find((each) => isMeant(propertyOf(each)));
    const path = prefix + name;
    if (!field) return isMeant(rowKey) ? [] : [path];
    if (field.kind === 'embedded') return unknownNamesIn(value, field.members ?? [], `${path}.`);
    if (field.kind !== 'rows' || !Array.isArray(value)) return [];
    const model = ModelMetadata.targetOf(field);
    const key = model.isEntity ? rowKeyFieldOf(model) : undefined;
    return value.flatMap((row, index) => unknownNamesIn(row, model.fields, `${path}[${index}].`, key));
  });
}
