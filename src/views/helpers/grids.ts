import { singleActionOf } from '../../authorization/intents.js';
import type { Page } from '../../records/page.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { drawGrid } from '../grid/draw-grid.js';
import type { GridColumn, GridParts } from '../grid/grid-parts.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';
import { mayReach, reachableUrl, verdictOn } from './link-target.js';

const OPEN_GRIDS = Symbol('open grids');

/** A page of records as a table. Its body names the columns, more filters and the bulk actions. */
export function grid(call: Call, rows: Page<object> | undefined): Html {
  if (!rows?.type || !Array.isArray(rows.items))
    throw new PurlinError("grid() needs a Page, such as a repository's page() gives.");
  return drawGrid(call.page, rows, collectParts(call, ModelMetadata.of(rows.type)));
}

/** A field's column; or with a body, `{% call(row) column("Total") %}`, one of your own. */
export function column({ page, options, body }: Call, name: string): '' {
  const { model, parts } = openGrid(page, 'column');
  const field = body ? model.findField(name) : model.field(name);
  const { filter = true } = options;
  parts.columns.push(
    Object.assign({ field, label: field?.label ?? name, draw: body }, options as Partial<GridColumn>),
  );
  if (field && filter) (options.hidden ? parts.spareFilters : parts.filters).push(field);
  return '';
}

/** A filter for a field that has no column. */
export function filter({ page }: Call, name: string): '' {
  const { model, parts } = openGrid(page, 'filter');
  parts.filters.push(model.field(name));
  return '';
}

/** A button that posts the ticked rows to an action with `@FromSelection`. */
export function bulkAction({ page, options }: Call, label: string, reference: string): '' {
  const { parts } = openGrid(page, 'bulkAction');
  const routes = page.get(RouteTable);
  const action = routes.resolve(reference, page.context.action);
  const [url, single] = [reachableUrl(page, action), singleActionOf(routes, action)];
  const verdict = !single || verdictOn(page, single);
  const allows = (record: object): boolean => verdict ?? mayReach(page, single as Action, record);
  if (url) parts.bulkActions.push({ label: t(label), url, class: options.class, allows });
  return '';
}

export function collectParts({ page, options, body }: Call, model: ModelMetadata): GridParts {
  const parts: GridParts = Object.assign({ tools: true, actions: true }, options, {
    columns: [],
    filters: [],
    spareFilters: [],
    bulkActions: [],
  });
  const grids = openGrids(page);
  grids.push({ model, parts });
  try {
    body?.();
  } finally {
    grids.pop();
  }
  return parts;
}

function openGrids(page: PageRender): { model: ModelMetadata; parts: GridParts }[] {
  return page.once(OPEN_GRIDS, () => []);
}

function openGrid(page: PageRender, helper: string): { model: ModelMetadata; parts: GridParts } {
  const open = openGrids(page).at(-1);
  if (open) return open;
  throw new PurlinError(`${helper}() belongs inside {% call grid(model) %} … {% endcall %}.`);
}
