import { shownCellsOf } from '../../binding/allow-list.js';
import { readGridQuery } from '../../binding/grid-parameter.js';
import { mayEnterField } from '../../records/access/fields.js';
import { may, mayReadField } from '../../records/access/rights.js';
import { isTenantField } from '../../records/access/tenancy.js';
import { matchesAmong, withMatches } from '../../records/matches.js';
import { pageCountOf } from '../../records/page.js';
import { listFieldsOf } from '../../records/reading.js';
import { Repositories, showing } from '../../records/repository.js';
import { isArchived } from '../../records/rules/locks.js';
import { leavesOf, type Field } from '../../model/field.js';
import { essentialsOf, isAudit } from '../../model/field-roles.js';
import { kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf } from '../../model/values.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { readProperty } from '../../support/types.js';
import { inSentence } from '../../support/words.js';
import { mayShow } from '../field-rights.js';
import { drawGrid } from '../grid/draw-grid.js';
import type { GridColumn } from '../grid/grid-parts.js';
import type { Html } from '../html.js';
import { openIfAskedFor } from '../page-parts.js';
import type { Call } from '../view-engine.js';
import { modelOf } from './displays.js';
import { collectParts } from './grids.js';
import { actionShowing, reachableUrl, siblingOf } from './link-target.js';

const ROWS = 10;
const OWNED_ROWS = 100;
const COLUMNS = 5;

/**
 * A record's children, paged, with a link to add one. Nothing, when the user may not read them or open their own list.
 * A body chooses the columns, as in `grid`.
 */
export function related(call: Call, record: object, name: string): Html | '' {
  const { page, options } = call;
  if (page.context.standalone)
    throw new PurlinError(
      `related() shows one page of rows, so a document or a mail would lack the rest. Write a <table>, with a {% for %} over "${name}".`,
    );
  const parent = modelOf(record);
  const field = parent.field(name);
  const { inverse } = field;
  if (!mayShow(parent, field)) return '';
  openIfAskedFor(page, name);
  if (field.kind === 'rows') return ownedRows(call, record, field);
  if (!inverse)
    throw new PurlinError(`related() needs a list of records that point back, which "${name}" is not.`);
  const model = ModelMetadata.targetOf(field);
  const back = model.field(inverse);
  if (!may('read', model) || !mayReadField(model, back)) return '';
  const list = actionShowing(page, model.type, 'list');
  if (list && !reachableUrl(page, list.action)) return '';

  const fields = listFieldsOf(model, list?.fields).filter((other) => other.name !== inverse);
  const label = String(options.label ?? field.label);
  const parts = { ...collectParts(call, model), tools: false, label };
  if (parts.columns.length === 0) parts.columns = defaultColumns(model, fields);
  const gridOptions = {
    prefix: `${name}.`,
    size: Number(options.size ?? ROWS),
    fields: fields.map((other) => other.name),
  };
  const query = readGridQuery(page.context.state.query, fields, gridOptions, page);
  // The far side of a many-to-many has no field to take the suggestion.
  const takesParent =
    back.kind !== 'collection' && (mayEnterField(model, back) || isTenantField(model, back));
  const addAction =
    takesParent && !isArchived(parent, record) ? siblingOf(page, list?.action, 'new') : undefined;
  const addUrl = reachableUrl(page, addAction, { [inverse]: parent.keyOf(record) });

  return page.later(
    () => {
      const repository = page.get(Repositories).of(model.type);
      return repository.page(
        showing(repository, { ...query, filters: { ...query.filters, [inverse]: record } }),
      );
    },
    (rows) =>
      page.partial('_related', {
        label: t(label),
        addUrl,
        thing: inSentence(t(model.label)),
        list: drawGrid(page, rows, parts),
      }),
  );
}

/** They came with their record, and belong to whoever may see it. */
function ownedRows(call: Call, record: object, field: Field): Html {
  const { page, options } = call;
  const model = ModelMetadata.targetOf(field);
  const label = String(options.label ?? field.label);
  const parts = { ...collectParts(call, model), tools: false, actions: false, label };
  if (parts.columns.length === 0) {
    const listed = listFieldsOf(model);
    const cells = leavesOf(shownCellsOf(field)).filter((cell) => cell.upload || listed.includes(cell));
    parts.columns = cells.map((cell) => ({ field: cell, label: cell.label }));
  }
  const gridOptions = { prefix: `${field.name}.`, size: Number(options.size ?? OWNED_ROWS), fields: [] };
  const query = readGridQuery(page.context.state.query, [], gridOptions, page);
  const all = itemsOf(readProperty(record, field.name));
  const counts = { total: all.length, size: query.size ?? OWNED_ROWS };
  const number = Math.min(query.page ?? 1, pageCountOf(counts));
  const items = withMatches(
    all.slice((number - 1) * counts.size, number * counts.size),
    matchesAmong(model, all),
  );
  return page.partial('_related', {
    label: t(label),
    list: drawGrid(page, { type: model.type, items, ...counts, page: number, query }, parts),
  });
}

function defaultColumns(model: ModelMetadata, fields: readonly Field[]): GridColumn[] {
  const shown = fields.filter(
    (field) => kinds[field.kind].brief && (!field.generated || model.nameFields.length === 0),
  );
  const essentials = [...model.nameFields, ...essentialsOf(model)];
  const rankOf = (field: Field): number => (essentials.includes(field) ? 0 : isAudit(field) ? 2 : 1);
  const chosen = shown.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, COLUMNS);
  const placeOf = (field: Field): number => (model.nameFields.includes(field) ? 0 : isAudit(field) ? 2 : 1);
  return shown
    .filter((field) => chosen.includes(field))
    .sort((a, b) => placeOf(a) - placeOf(b))
    .map((field) => ({ field, label: field.label }));
}
