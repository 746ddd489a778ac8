import { ActionGuards } from '../authorization/action-guards.js';
import type { ActionContext } from '../context/action-context.js';
import { RouteContext } from '../context/route-context.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';
import type { Awaitable } from '../support/types.js';

export type Permission = (record?: object) => Awaitable<boolean>;

export function siblingOf(context: ActionContext, name: string): Action | undefined {
  const actions = context.get(RouteTable).actionsOf(context.action.controller);
  return actions.find((action) => action.name === name);
}

/** Whether the user would pass the `@Authorize` of the controller's action for one record, if it has that action. */
export function permissionTo(context: ActionContext, name: 'details' | 'create' | 'update'): Permission {
  const [access, action] = [context.get(ActionGuards), siblingOf(context, name)];
  if (!action || access.isPublic(action)) return () => true;
  return (record) => {
    const values = record ? { id: ModelMetadata.ofRecord(record).keyOf(record) } : {};
    return access.allows(
      new RouteContext(context.state, action, { ...context.routeValues, ...values }, record),
    );
  };
}
