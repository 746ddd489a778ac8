import { ActionGuards } from '../authorization/action-guards.js';
import { followedForRows } from '../authorization/counterparts.js';
import { parametersOf } from '../context/parameters.js';
import type { ActionContext } from '../context/action-context.js';
import type { Page } from '../records/page.js';
import { Signer } from '../http/signer.js';
import { keyOf } from '../model/model-metadata.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import { json, type ActionResult, type JsonResult } from '../results/action-result.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls } from '../routing/urls.js';
import { entityTagOf } from './entity-tags.js';
import { represent } from './representation.js';

const listed = new WeakMap<ActionResult, readonly object[]>();

/** A record as the API shows it, with its `ETag`. With the status 201, also with its `Location`. */
export function resource(record: object, { status = 200 }: { status?: number } = {}): ActionResult {
  return new DeferredResult('json', (context) => {
    context.response.set('ETag', entityTagOf(record, context.get(Signer)));
    const location = status === 201 && locationOf(record, context);
    if (location) context.response.set('Location', location);
    return json(represent(record), { status });
  });
}

/** A page of records as the API shows it. Past the last page there are none, so that a reader knows when to stop. */
export function resources<T extends object>({ items, total, page, size, query }: Page<T>): ActionResult {
  const asked = query.page ?? page;
  const records = asked > page ? [] : items;
  const result = json({ items: records.map(represent), total, page: asked, size });
  listed.set(result, records);
  return result;
}

/** A list that follows the pages leaves out each record whose own page is refused, as an export does. */
export async function withoutRefusedRecords(context: ActionContext): Promise<void> {
  const { result, action } = context;
  const records = result && listed.get(result);
  const pages = records?.length ? followedForRows(context.get(RouteTable), action) : [];
  const guards = context.get(ActionGuards);
  if (!records || pages.every((page) => guards.dependsOnUserAlone(page))) return;
  const { value } = result as JsonResult<{ items: unknown[] }>;
  const items = [];
  for (const [index, record] of records.entries())
    if ((await guards.permissionAs(context, pages)(record)) === true) items.push(value.items[index]);
  context.result = json({ ...value, items });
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
