import type { GridState } from '../../lists/grid-state.js';
import type { Field } from '../../model/field.js';
import type { GridQuery } from '../../records/page.js';
import type { PageRender } from '../page-render.js';
import { drawApplied, filteredFields } from './applied-filters.js';
import { controlNamesOf, drawFilter, isFilterable } from './grid-filters.js';
import type { GridParts } from './grid-parts.js';

/** The search box, the filters and those that apply, as `_grid-tools` takes them. A list and a report both have them. */
export function describeTools(
  page: PageRender,
  state: GridState,
  parts: GridParts,
  allowed: readonly Field[],
  query: GridQuery<object>,
): object {
  const filtered = parts.tools ? filteredFields(state, allowed, query) : [];
  const filters = parts.tools ? filtersToDraw(page, state, parts, allowed, filtered) : [];
  const filterNames = state.isEmpty ? [] : filters.flatMap(controlNamesOf);
  const { groups = [] } = query;
  const activeFilters = filtered.length + groups.length;
  const { unfiltered } = state;
  return {
    path: state.path,
    prefix: state.prefix,
    search: query.q ?? '',
    kept: state.keptBeside(['q', 'size', ...filterNames]),
    filters: filters.map((field) => drawFilter(page, state, field)),
    applied: activeFilters > 0 && drawApplied(page, state, filtered, filters, groups),
    activeFilters,
    filtersOpen: filterNames.some((name) => state.searchFor(name)),
    clearUrl: unfiltered !== state.with({ page: undefined }) && unfiltered,
  };
}

function filtersToDraw(
  page: PageRender,
  { prefix }: GridState,
  { filters, spareFilters, columns }: GridParts,
  allowed: readonly Field[],
  filtered: readonly Field[],
): Field[] {
  // A look-up's request names no columns, so it cannot tell which of these the page had.
  for (const { target, name } of spareFilters) if (target) page.offerLookUp(`${prefix}filter.${name}`);
  const wanted = spareFilters.filter(
    (spare) => filtered.includes(spare) || columns.some(({ field }) => field === spare),
  );
  return [...new Set([...filters, ...wanted])].filter(
    (field) => allowed.includes(field) && isFilterable(field),
  );
}
