import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import { cellFieldsOf, ruledFieldsOf } from '../csv/cell-fields.js';
import { rowFieldsOf, type RowField } from '../csv/row-fields.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import type { GridQuery } from '../records/page.js';
import { RouteTable } from '../routing/route-table.js';

/** What a file holds of a model, for the user who asks for it. */
export interface ExportedFields {
  own: Field[];
  /** The fields that hold owned rows, and the cells of those rows. */
  lists: Field[];
  cells: RowField[];
  hasVersion: boolean;
  /** The record's derived figures, which an import passes over. They stand on its first line only, so that a column adds up. */
  once: Field[];
}

interface Wanted {
  fields?: readonly string[];
  readOnly?: readonly string[];
  roundTrip?: boolean;
  ownedRows?: boolean;
}

export function exportedFieldsOf(
  context: ActionContext,
  model: ModelMetadata,
  query: GridQuery<object>,
  { fields, readOnly = [], roundTrip = false, ownedRows }: Wanted,
): ExportedFields {
  const names = fields ?? query.fields;
  const ruled = isFormsList(context, model, fields) ? ruledFieldsOf(model) : [];
  const own = merged(model, cellFieldsOf(model, names), [...ruled, ...cellFieldsOf(model, readOnly)]).filter(
    (field) => !isWithheld(model, field) && (field !== model.archiveField || query.archived),
  );
  // Without a key, no line can be matched to its record again.
  const hasVersion = roundTrip && model.keys.length > 0;
  const cells = (hasVersion && ownedRows ? rowFieldsOf(model, names && [...names, ...readOnly]) : []).filter(
    ({ list, cell }) => !isWithheld(model, list) && !isWithheld(ModelMetadata.targetOf(list), cell),
  );
  const once = own.filter(({ kind, derived }) => derived && kinds[kind].numeric);
  return { own, once, lists: [...new Set(cells.map(({ list }) => list))], cells, hasVersion };
}

/** A form's allow-list lacks what the rules fill in. Any other list may leave a field out on purpose. */
function isFormsList(context: ActionContext, { type }: ModelMetadata, names?: readonly string[]): boolean {
  return context
    .get(RouteTable)
    .actionsOf(context.action.controller)
    .flatMap(parametersOf)
    .some(
      ({ binds }) =>
        binds?.type === type && binds.fields.length > 0 && String(binds.fields) === String(names),
    );
}

/** Once fields are added to those that were named, all take the model's order. */
function merged(model: ModelMetadata, named: Field[], added: Field[]): Field[] {
  if (added.every((field) => named.includes(field))) return named;
  const inOrder = cellFieldsOf(model).filter((field) => named.includes(field) || added.includes(field));
  return [...new Set([...model.keys, ...inOrder])];
}
