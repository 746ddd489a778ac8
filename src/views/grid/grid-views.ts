import { HttpException } from '@nestjs/common';
import { readGridQuery } from '../../binding/grid-parameter.js';
import { ActionContext } from '../../context/action-context.js';
import { RequestValues } from '../../http/request-values.js';
import { VIEWS_FIELD, type GridState } from '../../lists/grid-state.js';
import { listNameOf, SavedViews, UNNAMED, type SavedView } from '../../lists/saved-views.js';
import { listsRecords, LONGEST_NAME } from '../../lists/view-changes.js';
import type { Field } from '../../model/field.js';
import { withQuery } from '../../routing/urls.js';
import { t } from '../../support/translate.js';
import { then } from '../../support/types.js';
import type { PageRender } from '../page-render.js';
import type { GridColumn } from './grid-parts.js';

/** The user's views of this grid, once they are read. Until then it is undefined, and the page will be drawn again. */
export function savedViewsOf(page: PageRender, { prefix }: GridState): SavedView[] | undefined {
  const { state, action } = page.context;
  page.offerLookUp(prefix + VIEWS_FIELD);
  if (!action || !keepsViews(page)) return [];
  const found = page.once(SavedViews, (): { views?: SavedView[] } => ({}));
  page.decide('saved views', () =>
    then(SavedViews.of(state).recall(state), (views) => Boolean((found.views = views))),
  );
  const name = listNameOf(action, prefix);
  return found.views?.filter(({ list }) => list === name);
}

/** Those that the URL names; else the user's own; else the view's. The first leads to the record, and always stays. */
export function chosenColumns(
  all: GridColumn[],
  state: GridState,
  views: readonly SavedView[],
): GridColumn[] {
  const own = views.find(({ name }) => name === UNNAMED)?.query.map(([, name]) => name) ?? [];
  const names = [state.all('columns'), own].find((some) =>
    all.some((column) => some.includes(nameOf(column))),
  );
  return all.filter(
    (column, index) => index === 0 || (names ? names.includes(nameOf(column)) : !column.hidden),
  );
}

/** What `_grid-views.njk` and `_grid-menus.njk` draw. */
export function describeViews(
  page: PageRender,
  state: GridState,
  views: readonly SavedView[],
  { all, shown, fields }: { all: GridColumn[]; shown: GridColumn[]; fields: readonly Field[] },
): object {
  const isKept = keepsViews(page);
  const saved = views
    .filter(({ name }) => name !== UNNAMED)
    .map(({ name, query }) => {
      const usable = query.filter((setting) => isUsable(page, setting, fields));
      return { name, url: state.withSettings(usable), current: spelled(usable) === spelled(state.settings) };
    });
  return {
    saved,
    current: saved.find(({ current }) => current)?.name,
    plainUrl: saved.length > 0 && state.withSettings([]),
    isPlain: state.settings.length === 0,
    url: isKept && withQuery(state.with({}), `?${VIEWS_FIELD}=1`),
    kept: isKept ? [] : state.keptBeside(['columns']),
    longestName: LONGEST_NAME,
    isChosen: views.length > saved.length || state.get('columns') !== '',
    resetUrl: !isKept && state.with({ columns: undefined }),
    columns: all.map((column) => ({
      name: nameOf(column),
      label: t(column.label),
      shown: shown.includes(column),
    })),
  };
}

/** A change is posted to the page's own action, which must therefore be the list's. */
function keepsViews({ context }: PageRender): boolean {
  return (
    context instanceof ActionContext &&
    !context.parent &&
    Boolean(context.user) &&
    listsRecords(context.action)
  );
}

function nameOf({ field, label }: GridColumn): string {
  return field?.name ?? label;
}

/** A choice may have been removed, or a field given another type, since the view was saved. */
function isUsable(page: PageRender, setting: [string, string], fields: readonly Field[]): boolean {
  try {
    readGridQuery(RequestValues.fromQuery(new URLSearchParams([setting])), fields, {}, page);
    return true;
  } catch (error) {
    if (error instanceof HttpException) return false;
    throw error;
  }
}

function spelled(settings: SavedView['query']): string {
  return settings
    .map((setting) => JSON.stringify(setting))
    .sort()
    .join();
}
