import { ActionGuards, type Permission } from '../authorization/action-guards.js';
import { counterpartsOf } from '../authorization/counterparts.js';
import type { RouteContext } from '../context/route-context.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';

export function siblingOf(context: RouteContext, name: string): Action | undefined {
  const actions = context.get(RouteTable).actionsOf(context.action.controller);
  return actions.find((action) => action.name === name);
}

/** Whether the user would pass the `@Authorize` of the controller's action that does this to one record. */
export function permissionTo(
  context: RouteContext,
  model: ModelMetadata,
  task: 'read' | 'create' | 'update',
): Permission {
  const actions = counterpartsOf(context.get(RouteTable), context.action.controller, model.type, task);
  return context.get(ActionGuards).permissionAs(context, actions);
}
