import { ActionGuards, type Permission } from '../authorization/action-guards.js';
import { counterpartsOf } from '../authorization/counterparts.js';
import type { ActionContext } from '../context/action-context.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';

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
  return context.get(ActionGuards).permissionAs(context, actions);
}
