import { cellsOf } from '../binding/allow-list.js';
import { propertyOf, type Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { argumentsOf, limitOf } from './rule-arguments.js';
import { needs, requiredBy } from './shapes.js';

/** One control of a form that a factory fills in. */
export interface Blank {
  /** As it is posted: `lines[1].quantity`. */
  name: string;
  field: Field;
  /** The model of the record or the row that it is in, and that one's number. */
  model: ModelMetadata;
  n: number;
}

export interface Layout {
  /** The record that was asked for. No optional part may lead to another of its model. */
  root: ModelMetadata;
  /** False for a record that is only referred to, which gets no optional parts. */
  isFull: boolean;
  next(model: ModelMetadata): Promise<number>;
}

/** The controls for some fields: with each embedded value's members, and the cells of a few rows. */
export async function blanksFor(
  fields: readonly Field[],
  holder: Omit<Blank, 'field'>,
  layout: Layout,
): Promise<Blank[]> {
  const isWanted = (parts: readonly Field[]): boolean =>
    layout.isFull && !requiredBy(parts).some((model) => needs(model, layout.root));
  const blanks: Blank[] = [];
  for (const field of fields) {
    const name = holder.name + propertyOf(field);
    if (field.kind === 'embedded') {
      const { members = [] } = field;
      if (field.required || field.onlyWhen?.required || isWanted(members))
        blanks.push(...(await blanksFor(members, { ...holder, name: `${name}.` }, layout)));
    } else if (field.kind === 'rows') {
      const model = ModelMetadata.targetOf(field);
      // Rows come back in the order of their keys, which only counted ones are sure to keep.
      const usual = model.isEntity && !(model.key.generated && model.key.kind === 'integer') ? 1 : 2;
      for (let index = 0; index < sizeOf(field, isWanted(cellsOf(field)) ? usual : 0); index++) {
        const row = { name: `${name}[${index}].`, model, n: await layout.next(model) };
        blanks.push(...(await blanksFor(cellsOf(field), row, layout)));
      }
    } else blanks.push({ ...holder, name, field });
  }
  return blanks;
}

/** How many items a list gets: as near to `usual` as its rules allow. */
export function sizeOf(list: Field, usual: number): number {
  const least = limitOf(list, 'arrayMinSize') ?? (argumentsOf(list, 'arrayNotEmpty') ? 1 : 0);
  return Math.min(Math.max(usual, least), limitOf(list, 'arrayMaxSize') ?? Infinity);
}

/** `lines.quantity`, for any row. */
export function pathOf(postedName: string): string {
  return postedName.replace(/\[\d+\]/g, '');
}
