import { RequestState } from '../context/request-state.js';
import { RouteContext } from '../context/route-context.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { RouteTable } from '../routing/route-table.js';
import { currentRequest } from '../support/current-request.js';
import type { Services } from '../support/services.js';
import { ActionGuards } from './action-guards.js';
import { intentsOf } from './intents.js';

/** Whether the actor passes the `@Authorize` of some page that shows the record. True if its model has no page. */
export async function isShownToActor(
  services: Services,
  model: ModelMetadata,
  record: object,
): Promise<boolean> {
  const actor = currentRequest.getStore();
  if (!actor || actor.unrestricted) return true;
  const [routes, guards] = [services.get(RouteTable), services.get(ActionGuards)];
  const pages = routes.actions.flatMap((action) =>
    intentsOf(routes, action)
      .filter(({ type, operation }) => action.method === 'GET' && type === model.type && operation === 'read')
      .map(({ routeValue }) => ({ action, routeValue })),
  );
  for (const { action, routeValue } of pages) {
    if (!guards.hasAuthorize(action)) return true;
    // Someone whom `actAs` named has no request for a filter to look at.
    if (!(actor instanceof RequestState)) continue;
    const { id: _other, ...here } = actor.request.params;
    const values = routeValue === undefined ? here : { ...here, [routeValue]: model.keyOf(record) };
    if (await guards.passesAuthorize(new RouteContext(actor, action, values, record))) return true;
  }
  return pages.length === 0;
}
