import type { GridState } from '../../lists/grid-state.js';
import { Locale } from '../../locale/locale.js';
import { matchesOf } from '../../records/matches.js';
import type { Page } from '../../records/page.js';
import { SELECT_FIELD, withQuery } from '../../routing/urls.js';
import { currentLimits } from '../../support/limits.js';
import { Screens } from '../../support/screens.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { GridRow } from './grid-rows.js';

/**
 * Offers a bulk action the matches on all pages. The list's own page names their keys, as if each had been ticked,
 * so the action gets exactly what that page counted, whatever conditions its code added to the query.
 */
export function offerAllMatches(
  page: PageRender,
  state: GridState,
  list: Page<object>,
  rows: GridRow[],
  id: string,
): Html | undefined {
  const matches =
    page.get(Screens).selectAllMatches && list.total > list.items.length ? matchesOf(list) : undefined;
  if (!matches) return undefined;
  const [locale, most] = [page.get(Locale), currentLimits().selection];
  const draw = (model: object): Html => page.partial('_grid-all-matches', { model });
  const tooMany = (): Html => draw({ most: locale.number(most) });
  if (list.total > most) return tooMany();
  const mark = `${state.prefix}all`;
  if (page.context.state.query.first(SELECT_FIELD) !== mark) {
    const url = `${withQuery(state.with({}), `?${new URLSearchParams({ [SELECT_FIELD]: mark })}`)}#${id}-bulk`;
    return draw({ url, count: locale.number(list.total) });
  }
  for (const row of rows) row.ticked = row.tickable;
  const shown = new Set(rows.map(({ key }) => String(key)));
  return page.later(
    () => matches.keys(most + 1),
    (keys) => {
      if (keys.length > most) return tooMany();
      const others = keys.filter((key) => !shown.has(String(key)));
      const count = locale.number(others.length);
      return draw({ others, count, clearUrl: state.with({}) });
    },
  );
}
