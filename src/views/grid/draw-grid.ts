import type { Page } from '../../data/page.js';
import { listFieldsOf } from '../../data/reading.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { Locale } from '../../model/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { formatValue } from '../../model/values.js';
import { t } from '../../support/translate.js';
import { readProperty } from '../../support/types.js';
import { inSentence } from '../../support/words.js';
import { drawValue } from '../helpers/displays.js';
import { actionShowing, reachableUrl, siblingOf } from '../helpers/link-target.js';
import { html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { drawFilter, filterNamesOf, isFilterable } from './grid-filters.js';
import { GridState } from './grid-state.js';

const PAGE_SIZES = [10, 25, 50, 100, 200];

export interface Column {
  field?: Field;
  label: string;
  sortable?: boolean;
  template?: unknown;
  class?: unknown;
  /** For a custom column. */
  draw?: (record: object) => Html;
}

/** What a view asks of a grid. */
export interface GridParts {
  columns: Column[];
  filters: Field[];
  bulkActions: { label: string; url: string; class?: unknown; allows(record: object): boolean }[];
  /** A partial that shows the selected row. */
  selected?: string;
  /** Whether it has a search box, filters and a choice of page size. */
  tools: boolean;
  /** Whether rows have links to edit and delete them. */
  actions: boolean;
  /** Whether those open in a dialog. */
  dialogs?: boolean;
  label?: string;
  empty?: string;
}

export function drawGrid(page: PageRender, rows: Page<object>, parts: GridParts): Html {
  const model = ModelMetadata.of(rows.type);
  const { query, items, total } = rows;
  const state = new GridState(page.context.state.request, query.prefix ?? '');
  const allowed = listFieldsOf(model, query.fields);
  const filters = parts.tools
    ? [...new Set(parts.filters)].filter((field) => allowed.includes(field) && isFilterable(field))
    : [];
  const filterNames = filters.flatMap(filterNamesOf);
  const activeFilters = filters.filter((field) =>
    filterNamesOf(field).some((name) => state.get(name)),
  ).length;
  const selected = parts.selected ? items[Number(state.get('row')) - 1] : undefined;
  const locale = page.get(Locale);
  const start = (rows.page - 1) * rows.size;
  const label = t(parts.label ?? model.pluralLabel);
  const bulkActions = parts.bulkActions.filter(({ allows }) => items.filter(allows).length > 0);
  const drawnRows = drawRows(page, model, items, parts, (record, index) => ({
    selected: record === selected,
    tickable: bulkActions.some(({ allows }) => allows(record)),
    selectUrl: parts.selected && state.with({ row: record === selected ? undefined : index + 1 }),
  }));

  const grid = {
    ...parts,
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
    clearUrl: state.unfiltered !== state.with({ page: undefined }) && state.unfiltered,
    sizes: [...new Set([...PAGE_SIZES, rows.size])]
      .sort((a, b) => a - b)
      .map((size) => ({ size, selected: size === rows.size })),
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
  return page.partial('_grid', { grid });
}

function headingOf(
  { field, label, sortable = true, class: given }: Column,
  { query }: Page<object>,
  state: GridState,
  allowed: Field[],
): object {
  const canSort = sortable && field !== undefined && allowed.includes(field) && !kinds[field.kind].list;
  const direction = canSort && query.sort === field.name ? (query.dir ?? 'asc') : undefined;
  return {
    label: t(label),
    class: given ?? (field && classOf(field)),
    sorted: direction && `${direction}ending`,
    sortUrl:
      canSort && state.with({ sort: field.name, dir: direction === 'asc' ? 'desc' : 'asc', page: undefined }),
  };
}

function classOf({ kind, isKey }: Field): string | undefined {
  if (kind === 'date' || kind === 'datetime') return 'date';
  return kinds[kind].numeric && !isKey ? 'number' : undefined;
}

function drawRows(
  page: PageRender,
  model: ModelMetadata,
  records: readonly object[],
  { columns, actions }: GridParts,
  more: (record: object, index: number) => object,
): { editUrl?: string; deleteUrl?: string }[] {
  const details = actionShowing(page, model.type, 'record')?.action;
  const [edit, remove] = ['edit', 'delete'].map((name) =>
    actions ? siblingOf(page, details, name) : undefined,
  );
  return records.map((record, index) => {
    const url = reachableUrl(page, details, record);
    const name = model.nameOf(record);
    const cells = columns.map(({ field, draw, template }, position) => {
      if (draw || !field) return draw?.(record);
      if (position > 0 || !url) return drawValue(page, field, record, template);
      // The first column leads to the record, so it holds plain text and no link of its own.
      return html`<a href="${url}"
        >${formatValue(field, readProperty(record, field.name), page.get(Locale)) || name}</a
      >`;
    });
    const [editUrl, deleteUrl] = [edit, remove].map((action) => reachableUrl(page, action, record));
    const key = model.keys.length > 0 ? model.keyOf(record) : undefined;
    return { key, name, cells, editUrl, deleteUrl, ...more(record, index) };
  });
}
