import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { mayReadField } from '../records/access/rights.js';
import { cellFieldsOf } from './cell-fields.js';

/** A cell of an owned row, as a column of its owner's file. Its name is a path: `lines.product`. */
export interface RowField extends Field {
  /** The owner's field that holds the rows. */
  list: Field;
  /** The field as the row's own model has it. */
  cell: Field;
}

export function isRowField(field: Field): field is RowField {
  return 'list' in field;
}

/** The field as the record or the row that holds it has it. */
export function ownFieldOf(field: Field): Field {
  return isRowField(field) ? field.cell : field;
}

/**
 * The cells of the model's owned rows that exist for the actor: for each list its key, and then the others.
 * `names` limits them, as `lines` or `lines.product`. A list that it names also gets its derived cells.
 */
export function rowFieldsOf(model: ModelMetadata, names?: readonly string[]): RowField[] {
  const lists = model.fields.filter((field) => field.kind === 'rows' && mayReadField(model, field));
  return lists.flatMap((list) => {
    const named = names?.filter((name) => isWithin(name, list.name));
    if (named?.length === 0) return [];
    const row = ModelMetadata.targetOf(list);
    const isWanted = ({ name, derived }: Field): boolean =>
      Boolean(derived) || (named?.some((path) => isWithin(`${list.name}.${name}`, path)) ?? true);
    return [...new Set([...row.keys, ...cellFieldsOf(row).filter(isWanted)])]
      .filter(({ name }) => name !== list.inverse && name !== list.position)
      .map((cell) => ({ ...cell, name: `${list.name}.${cell.name}`, list, cell }));
  });
}

function isWithin(name: string, path: string): boolean {
  return name === path || name.startsWith(`${path}.`);
}
