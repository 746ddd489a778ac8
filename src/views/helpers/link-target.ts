import { Access } from '../../authorization/access.js';
import { parametersOf, type ParameterSource } from '../../binding/parameters.js';
import { RouteContext } from '../../context/route-context.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { Urls, type RouteValues } from '../../routing/urls.js';
import type { ModelClass } from '../../support/types.js';
import type { PageRender } from '../page-render.js';

/** Route values, or a record, which stands for `{ id: its key }`. */
export type LinkValues = RouteValues | object | undefined;

type Showing = NonNullable<ParameterSource['shows']> & { action: Action };

type Showings = Record<Showing['as'], Showing[]>;

const showingActions = new WeakMap<RouteTable, Map<ModelClass, Showings>>();

/** Stands for the key while a link is worked out once for all the records of a page. */
const ANY_KEY = 7_654_321_987_654_321;

export function routeValuesOf(values: LinkValues): RouteValues {
  return isRecord(values) ? { id: ModelMetadata.ofRecord(values).keyOf(values) } : (values ?? {});
}

export function urlTo(page: PageRender, action: Action, values?: LinkValues): string {
  const route = routeValuesOf(values);
  const around = isRecord(values) && Number.isSafeInteger(route.id) ? linkAround(page, action) : undefined;
  return around ? around[0] + String(route.id) + around[1] : page.get(Urls).to(action, route, page.context);
}

/** Whether the user would get past the action's `@Authorize`. */
export function mayReach(page: PageRender, action: Action, values?: LinkValues): boolean {
  const access = page.get(Access);
  if (access.isPublic(action)) return true;
  if (access.dependsOnUserAlone(action))
    return access.allows(new RouteContext(page.context.state, action, {})) === true;
  const routeValues = page.get(Urls).complete(action, routeValuesOf(values), page.context);
  const context = new RouteContext(
    page.context.state,
    action,
    routeValues,
    isRecord(values) ? values : undefined,
  );
  return page.decide(JSON.stringify([action.method, action.paths, routeValues]), () =>
    access.allows(context),
  );
}

/** The URL, if there is such an action and the user may go there. */
export function reachableUrl(
  page: PageRender,
  action: Action | undefined,
  values?: LinkValues,
): string | undefined {
  if (!action) return undefined;
  const isKnown = isRecord(values) && linkAround(page, action) !== undefined;
  if (!isKnown && !page.get(Urls).canBuild(action, routeValuesOf(values), page.context)) return undefined;
  return mayReach(page, action, values) ? urlTo(page, action, values) : undefined;
}

/** The action that shows a record of a model, or its list: in this controller, else this area, else anywhere. */
export function actionShowing(
  page: PageRender,
  type: ModelClass,
  as: 'record' | 'list',
): Showing | undefined {
  const routes = page.get(RouteTable);
  if (!showingActions.has(routes)) showingActions.set(routes, indexByModel(routes));
  const candidates = showingActions.get(routes)?.get(type)?.[as] ?? [];
  const here = page.context.action;
  return (
    candidates.find(({ action }) => action.controller === here?.controller) ??
    candidates.find(({ action }) => action.area === here?.area) ??
    candidates[0]
  );
}

export function siblingOf(page: PageRender, action: Action | undefined, name: string): Action | undefined {
  return (
    action &&
    page
      .get(RouteTable)
      .actionsOf(action.controller)
      .find((sibling) => sibling.name === name)
  );
}

/** What comes before and after a numeric key in the action's URL. */
function linkAround(page: PageRender, action: Action): string[] | undefined {
  return page.once(action, () => {
    const [urls, values] = [page.get(Urls), { id: ANY_KEY }];
    const parts = urls.canBuild(action, values, page.context)
      ? urls.to(action, values, page.context).split(String(ANY_KEY))
      : [];
    return parts.length === 2 ? parts : undefined;
  });
}

function indexByModel({ actions }: RouteTable): Map<ModelClass, Showings> {
  const index = new Map<ModelClass, Showings>();
  for (const action of actions.filter(({ method }) => method === 'GET')) {
    for (const { shows } of parametersOf(action)) {
      if (!shows || action.name !== (shows.as === 'record' ? 'details' : 'index')) continue;
      const showings = index.get(shows.type) ?? { record: [], list: [] };
      showings[shows.as].push({ ...shows, action });
      index.set(shows.type, showings);
    }
  }
  return index;
}

function isRecord(values: LinkValues): values is object {
  const prototype: unknown = values && Object.getPrototypeOf(values);
  return Boolean(prototype) && Object.getPrototypeOf(prototype) !== null;
}
