import { ActionGuards } from '../authorization/action-guards.js';
import { counterpartsOf } from '../authorization/counterparts.js';
import type { ActionContext } from '../context/action-context.js';
import { RouteContext } from '../context/route-context.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';

/** True allows. A text refuses, and is the policy's reason. */
export type Permission = (record?: object) => Promise<boolean | string> | true;

export function siblingOf(context: ActionContext, name: string): Action | undefined {
  const actions = context.get(RouteTable).actionsOf(context.action.controller);
  return actions.find((action) => action.name === name);
}

/** Whether the user would pass the `@Authorize` of the controller's action that does this to one record. */
export function permissionTo(
  context: ActionContext,
  model: ModelMetadata,
  task: 'read' | 'create' | 'update',
): Permission {
  const actions = counterpartsOf(context.get(RouteTable), context.action.controller, model.type, task);
  return permissionAs(context, model, actions);
}

export function permissionAs(context: ActionContext, model: ModelMetadata, all: Action[]): Permission {
  const guards = context.get(ActionGuards);
  const actions = all.filter((action) => guards.hasAuthorize(action));
  if (actions.length === 0) return () => true;
  return async (record) => {
    const values = record ? { id: model.keyOf(record) } : {};
    for (const action of actions) {
      const route = new RouteContext(context.state, action, { ...context.routeValues, ...values }, record);
      if (!(await guards.passesAuthorize(route))) return route.reason ?? false;
    }
    return true;
  };
}
