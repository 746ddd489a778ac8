import { restrictedActor } from '../../records/access/declared.js';
import { may, mayReadField } from '../../records/access/rights.js';
import type { Page } from '../../records/page.js';
import { listFieldsOf } from '../../records/reading.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { Locale } from '../../locale/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import { attributes, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { drawFilter, filterNamesOf, isFilterable } from './grid-filters.js';
import type { GridColumn, GridParts } from './grid-parts.js';
import { drawRows } from './grid-rows.js';
import { GridState } from './grid-state.js';

const PAGE_SIZES = [10, 25, 50, 100, 200];

export function drawGrid(page: PageRender, rows: Page<object>, asked: GridParts): Html {
  const model = ModelMetadata.of(rows.type);
  const parts = readableParts(model, asked);
  const { query, items, total } = rows;
  const state = new GridState(page.context.state.request, query.prefix ?? '');
  const allowed = listFieldsOf(model, query.fields);
  const filters = parts.tools
    ? [...new Set(parts.filters)].filter((field) => allowed.includes(field) && isFilterable(field))
    : [];
  const filterNames: string[] = [];
  for (const field of filters) filterNames.push(...filterNamesOf(field));
  const activeFilters = filters.filter((field) =>
    filterNamesOf(field).some((name) => state.get(name)),
  ).length;
  const selected = parts.selected ? items[Number(state.get('row')) - 1] : undefined;
  const locale = page.get(Locale);
  const start = (rows.page - 1) * rows.size;
  const label = t(parts.label ?? model.pluralLabel);
  const bulkActions = parts.bulkActions.filter(({ allows }) => items.filter(allows).length > 0);
  const drawnRows = drawRows(page, model, items, parts);
  for (const [index, row] of drawnRows.entries()) {
    row.selected = items[index] === selected;
    row.tickable = bulkActions.some(({ allows }) => allows(items[index]));
    row.selectUrl = parts.selected && state.with({ row: row.selected ? undefined : index + 1 });
  }

  const { unfiltered } = state;
  const grid = {
    id: `grid-${state.prefix}${model.type.name}`.replace(/[^\p{L}\p{N}_-]/gu, '-'),
    label,
    bulkActions,
    things: inSentence(label),
    path: state.path,
    prefix: state.prefix,
    search: query.q ?? '',
    kept: state.keptBeside(['q', 'size', ...filterNames]),
    filters: filters.map((field) => drawFilter(page, state, field)),
    activeFilters,
    filtersOpen: activeFilters > 0 || filterNames.some((name) => state.searchFor(name)),
    clearUrl: unfiltered !== state.with({ page: undefined }) && unfiltered,
    sizes: (PAGE_SIZES.includes(rows.size)
      ? PAGE_SIZES
      : [...PAGE_SIZES, rows.size].sort((a, b) => a - b)
    ).map((size) => ({ size, selected: size === rows.size })),
    columns: parts.columns.map((column) => headingOf(column, rows, state, allowed)),
    rows: drawnRows,
    hasActions: drawnRows.some(({ editUrl, deleteUrl }) => editUrl ?? deleteUrl) || Boolean(parts.selected),
    counts: {
      first: locale.number(start + 1),
      last: locale.number(start + items.length),
      total: locale.number(total),
    },
    pager: state.pagerFor(rows),
    selection: selected && parts.selected && page.partial(parts.selected, { model: selected }),
  };
  return page.partial('_grid', { grid: Object.assign({}, parts, grid) });
}

/** A filter on a relation lists the related records, so the user must be able to read those too. */
function readableParts(model: ModelMetadata, parts: GridParts): GridParts {
  if (!restrictedActor()) return parts;
  return {
    ...parts,
    columns: parts.columns.filter(({ field }) => !field || mayReadField(model, field)),
    filters: parts.filters.filter((field) => !field.target || may('read', ModelMetadata.targetOf(field))),
  };
}

function headingOf(
  { field, label, sortable = true, class: given }: GridColumn,
  { query }: Page<object>,
  state: GridState,
  allowed: readonly Field[],
): object {
  const canSort = sortable && field !== undefined && allowed.includes(field) && !kinds[field.kind].list;
  const direction = canSort && query.sort === field.name ? (query.dir ?? 'asc') : undefined;
  const [shown, classes] = [t(label), given ?? (field && classOf(field))];
  return {
    label: shown,
    class: classes,
    cellAttributes: attributes({ 'data-label': shown, class: classes || undefined }),
    sorted: direction && `${direction}ending`,
    sortUrl:
      canSort && state.with({ sort: field.name, dir: direction === 'asc' ? 'desc' : 'asc', page: undefined }),
  };
}

function classOf({ kind, isKey }: Field): string | undefined {
  const { numeric, ranged } = kinds[kind];
  if (numeric) return isKey ? undefined : 'number';
  return ranged ? 'date' : undefined;
}
