import { rowKeyFieldOf } from '../binding/form-rows.js';
import { propertyOf, type Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { mayReadField } from '../records/access/rights.js';

/** The names in a JSON object that are no field, or none that the actor may read, as a form spells them: `colour`, `lines[0].amount`. */
export function unknownNamesIn(
  holder: unknown,
  model: ModelMetadata,
  fields: readonly Field[],
  prefix = '',
  rowKey?: string,
): string[] {
  if (typeof holder !== 'object' || !holder || Array.isArray(holder)) return [];
  return Object.entries(holder).flatMap(([name, value]: [string, unknown]) => {
    const isMeant = (known?: string): boolean => known?.toLowerCase() === name.toLowerCase();
    const field = fields.find((each) => isMeant(propertyOf(each)) && mayReadField(model, each));
    const path = prefix + name;
    if (!field) return isMeant(rowKey) ? [] : [path];
    if (field.kind === 'embedded') return unknownNamesIn(value, model, field.members ?? [], `${path}.`);
    if (field.kind !== 'rows' || !Array.isArray(value)) return [];
    const rows = ModelMetadata.targetOf(field);
    const key = rows.isEntity ? rowKeyFieldOf(rows) : undefined;
    return value.flatMap((row, index) => unknownNamesIn(row, rows, rows.fields, `${path}[${index}].`, key));
  });
}
