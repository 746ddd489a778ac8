import { ActionGuards } from '../../authorization/action-guards.js';
import type { Showing } from '../../authorization/followed-list.js';
import { parametersOf } from '../../context/parameters.js';
import { RouteContext } from '../../context/route-context.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { Urls, type RouteValues } from '../../routing/urls.js';
import { memo } from '../../support/memo.js';
import type { ModelClass } from '../../support/types.js';
import type { PageRender } from '../page-render.js';

/** Route values, or a record, which stands for `{ id: its key }`. */
export type LinkValues = RouteValues | object | undefined;

type Showings = Record<Showing['as'], Showing[]>;

const NO_VALUES: RouteValues = Object.freeze({});

export function routeValuesOf(values: LinkValues): RouteValues {
  return isRecord(values) ? { id: ModelMetadata.ofRecord(values).keyOf(values) } : (values ?? NO_VALUES);
}

export function urlTo(page: PageRender, action: Action, values?: LinkValues): string {
  return page.get(Urls).to(action, routeValuesOf(values), page.context);
}

/** Whether the user would get past the action's `@Authorize`. */
export function mayReach(page: PageRender, action: Action, values?: LinkValues): boolean {
  return verdictOn(page, action) ?? mayReachWith(page, action, values);
}

/** The answer for every record, if roles and names alone decide. */
export function verdictOn(page: PageRender, action: Action): boolean | undefined {
  const access = page.get(ActionGuards);
  if (access.isPublic(action) && access.statesOf(action).length === 0) return true;
  if (!access.dependsOnUserAlone(action)) return undefined;
  return page.once(action, () => access.allows(new RouteContext(page.context.state, action, {})) === true);
}

function mayReachWith(page: PageRender, action: Action, values?: LinkValues): boolean {
  const routeValues = page.get(Urls).complete(action, routeValuesOf(values), page.context);
  const context = new RouteContext(
    page.context.state,
    action,
    routeValues,
    isRecord(values) ? values : undefined,
  );
  return page.decide(JSON.stringify([action.method, action.paths, routeValues]), () =>
    page.get(ActionGuards).allows(context),
  );
}

/** The URL, if there is such an action and the user may go there. */
export function reachableUrl(
  page: PageRender,
  action: Action | undefined,
  values?: LinkValues,
): string | undefined {
  return action && linkerTo(page, action)(routeValuesOf(values), values);
}

/** `reachableUrl` for many records. `given` is what the route values were taken from. */
export function linkerTo(
  page: PageRender,
  action: Action | undefined,
): (route: RouteValues, given: LinkValues) => string | undefined {
  // Whoever reads a document or a mail may have no account, so it has only the links that its view asks for.
  const verdict = action && !page.context.standalone && verdictOn(page, action);
  if (!action || verdict === false) return () => undefined;
  const urls = page.get(Urls);
  return (route, given) => {
    const url = urls.tryTo(action, route, page.context);
    return url && (verdict ?? mayReachWith(page, action, given)) ? url : undefined;
  };
}

/** The action that shows a record of a model, or its list: in this controller, else this area, else anywhere. */
export function actionShowing(
  page: PageRender,
  type: ModelClass,
  as: 'record' | 'list',
): Showing | undefined {
  const candidates = showingsOf(page.get(RouteTable)).get(type)?.[as] ?? [];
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

const showingsOf = memo(({ actions }: RouteTable): Map<ModelClass, Showings> => {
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
});

function isRecord(values: LinkValues): values is object {
  const prototype: unknown = values && Object.getPrototypeOf(values);
  return Boolean(prototype) && Object.getPrototypeOf(prototype) !== null;
}
