import { restrictedActor } from '../../records/access/declared.js';
import { may, mayReadField } from '../../records/access/rights.js';
import type { Page } from '../../records/page.js';
import { listFieldsOf } from '../../records/reading.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { GridState } from '../../lists/grid-state.js';
import { Locale } from '../../locale/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import { attributes, html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { editableFields, lockedAmong } from './editable-cells.js';
import type { GridColumn, GridParts } from './grid-parts.js';
import { drawRows } from './grid-rows.js';
import { offerAllMatches } from './grid-selection.js';
import { describeTools } from './grid-tools.js';
import { drawTotals } from './grid-totals.js';
import { chosenColumns, describeViews, savedViewsOf } from './grid-views.js';

const PAGE_SIZES = [10, 25, 50, 100, 200];

export function drawGrid(page: PageRender, rows: Page<object>, asked: GridParts): Html {
  const model = ModelMetadata.of(rows.type);
  const { query, items, total } = rows;
  const state = new GridState(page.context.state.request, query.prefix ?? '');
  const parts = readableParts(model, asked);
  const hasViews = parts.views && parts.tools;
  const savedViews = hasViews ? savedViewsOf(page, state) : [];
  if (!savedViews) return html``;
  const allColumns = parts.columns;
  parts.columns = hasViews
    ? chosenColumns(allColumns, state, savedViews)
    : allColumns.filter(({ hidden }) => !hidden);
  const allowed = listFieldsOf(model, query.fields);
  const tools = describeTools(page, state, parts, allowed, query);
  const editable = editableFields(page, model, parts);
  const selected = parts.selected ? items[Number(state.get('row')) - 1] : undefined;
  const locale = page.get(Locale);
  const start = (rows.page - 1) * rows.size;
  const label = t(parts.label ?? model.pluralLabel);
  const bulkActions = parts.bulkActions.filter(({ allows }) => items.filter(allows).length > 0);
  const drawnRows = drawRows(page, model, items, parts);
  for (const [index, row] of drawnRows.entries()) {
    row.selected = items[index] === selected;
    row.tickable = bulkActions.some(({ allows }) => allows(items[index]));
    if (model.workflow ?? model.archiveField) row.locked = lockedAmong(model, items[index], editable);
    row.selectUrl = parts.selected && state.with({ row: row.selected ? undefined : index + 1 });
  }

  const id = `grid-${state.prefix}${model.type.name}`.replace(/[^\p{L}\p{N}_-]/gu, '-');
  const columns = parts.columns.map((column, position) =>
    headingOf(column, rows, state, allowed, editable[position]),
  );
  const hasActions =
    drawnRows.some(({ editUrl, deleteUrl }) => editUrl ?? deleteUrl) || Boolean(parts.selected);
  const grid = {
    id,
    label,
    bulkActions,
    things: inSentence(label),
    archives: model.archiveField !== undefined,
    showsArchived: query.archived === 'only',
    sizes: (PAGE_SIZES.includes(rows.size)
      ? PAGE_SIZES
      : [...PAGE_SIZES, rows.size].sort((a, b) => a - b)
    ).map((size) => ({ size, selected: size === rows.size })),
    columns,
    views:
      hasViews &&
      describeViews(page, state, savedViews, { all: allColumns, shown: parts.columns, fields: allowed }),
    editable: editable.some(Boolean),
    totals: drawTotals(page, model, rows, parts.columns, (totals) =>
      page.partial('_grid-totals', {
        heading: total > items.length ? t('Total of all pages') : t('Total'),
        totals,
        columns,
        hasActions,
        hasTicks: bulkActions.length > 0,
      }),
    ),
    allMatches: bulkActions.length > 0 && offerAllMatches(page, state, rows, drawnRows, id),
    rows: drawnRows,
    hasActions,
    counts: {
      first: locale.number(start + 1),
      last: locale.number(start + items.length),
      total: locale.number(total),
    },
    pager: state.pagerFor(rows),
    selection: selected && parts.selected && page.partial(parts.selected, { model: selected }),
  };
  return page.partial('_grid', { grid: Object.assign({}, parts, tools, grid) });
}

/** A filter on a relation lists the related records, so the user must be able to read those too. */
export function readableParts(model: ModelMetadata, parts: GridParts): GridParts {
  if (!restrictedActor()) return { ...parts };
  const mayList = (field: Field): boolean => !field.target || may('read', ModelMetadata.targetOf(field));
  return {
    ...parts,
    columns: parts.columns.filter(({ field }) => !field || mayReadField(model, field)),
    filters: parts.filters.filter(mayList),
    spareFilters: parts.spareFilters.filter(mayList),
  };
}

function headingOf(
  { field, label, sortable = true, class: given }: GridColumn,
  { query }: Page<object>,
  state: GridState,
  allowed: readonly Field[],
  edits?: Field,
): object {
  const canSort = sortable && field !== undefined && allowed.includes(field) && !kinds[field.kind].list;
  const direction = canSort && query.sort === field.name ? (query.dir ?? 'asc') : undefined;
  const [shown, classes] = [t(label), given ?? (field && classOf(field))];
  return {
    label: shown,
    class: classes,
    edits: edits?.name,
    cellAttributes: attributes({ 'data-label': shown, class: classes || undefined }),
    sorted: direction && `${direction}ending`,
    sortUrl:
      canSort && state.with({ sort: field.name, dir: direction === 'asc' ? 'desc' : 'asc', page: undefined }),
  };
}

function classOf({ kind, isKey, derived }: Field): string | undefined {
  if (derived === 'number') return 'unbroken';
  const { numeric, ranged } = kinds[kind];
  if (numeric) return isKey ? undefined : 'number';
  return ranged ? 'date' : undefined;
}
