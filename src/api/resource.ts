import { versionOf } from '../binding/form-parameters.js';
import { parametersOf } from '../binding/parameters.js';
import type { ActionContext } from '../context/action-context.js';
import type { Page } from '../records/page.js';
import { Signer } from '../http/signer.js';
import { keyOf } from '../model/model-metadata.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import { json, type ActionResult } from '../results/action-result.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls } from '../routing/urls.js';
import { represent } from './representation.js';

/** A record as the API shows it, with its `ETag`. With the status 201, also with its `Location`. */
export function resource(record: object, { status = 200 }: { status?: number } = {}): ActionResult {
  return new DeferredResult('json', (context) => {
    context.response.set('ETag', `"${versionOf(record, context.get(Signer))}"`);
    const location = status === 201 && locationOf(record, context);
    if (location) context.response.set('Location', location);
    return json(represent(record), { status });
  });
}

/** A page of records as the API shows it. Past the last page there are none, so that a reader knows when to stop. */
export function resources<T extends object>({ items, total, page, size, query }: Page<T>): ActionResult {
  const asked = query.page ?? page;
  return json({ items: asked > page ? [] : items.map(represent), total, page: asked, size });
}

function locationOf(record: object, context: ActionContext): string | undefined {
  const actions = context.get(RouteTable).actionsOf(context.action.controller);
  const reader = actions.find(
    (action) =>
      action.method === 'GET' &&
      parametersOf(action).some(({ shows }) => shows?.as === 'record' && record instanceof shows.type),
  );
  return reader && context.get(Urls).to(reader, { id: keyOf(record) }, context);
}
