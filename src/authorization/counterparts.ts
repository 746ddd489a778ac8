import type { Operation } from '../model/access.js';
import { titleOf, type Action } from '../routing/action.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import type { RouteTable } from '../routing/route-table.js';
import type { ActionName } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import type { Class, ModelClass } from '../support/types.js';
import { intentsOf, ownPathOf, postOf, type Intent } from './intents.js';

/** One of the things that a scaffolded controller does. `read` is of one record. */
export type Task = Operation | 'list' | 'restore' | `run ${string} on`;

const SCAFFOLDED: Partial<Record<Task, { route: string; name: string }>> = {
  list: { route: 'GET ', name: 'index' },
  read: { route: 'GET :id', name: 'details' },
  create: { route: 'POST new', name: 'create' },
  update: { route: 'POST :id/edit', name: 'update' },
  delete: { route: 'POST :id/delete', name: 'destroy' },
};

export const followings = new Annotation<{ controller: Class; name?: string }>();

/**
 * Each action must also pass the `@Authorize` of the action of `controller` that does the same to the same model.
 * `action` names that action outright.
 *
 * @example
 * \@AuthorizeAs(ProductsController)
 * export class ProductsApiController {}
 */
export function AuthorizeAs<C extends object>(controller: Class<C>, action?: ActionName<C>): ScopedDecorator {
  if (typeof controller !== 'function')
    throw new PurlinError('@AuthorizeAs got no controller. Do the two files import each other?');
  return followings.decorator({ controller, name: action });
}

/**
 * The actions of a controller whose `@Authorize` speaks for a task: that at the scaffolded route, and that with the
 * scaffolded name. Where there is neither, it is every one that does the task.
 */
export function counterpartsOf(
  routes: RouteTable,
  controller: Class,
  type: ModelClass,
  task: Task,
): Action[] {
  const actions = routes.actionsOf(controller);
  const usual = actions.filter(
    (action) => action.name === SCAFFOLDED[task]?.name || isAtUsualRoute(routes, action, type, task),
  );
  return usual.length > 0 ? usual : actions.filter((action) => does(routes, action, type, task));
}

/** Whether it would be a counterpart under any name. */
export function isKnownByShape(routes: RouteTable, action: Action, type: ModelClass, task: Task): boolean {
  return isAtUsualRoute(routes, action, type, task) || does(routes, action, type, task);
}

export function tasksOf({ operation, to, step }: Intent): Task[] {
  if (step) return [step === 'restore' ? step : `run ${step.name} on`];
  if (operation === 'import') return ['create', 'update'];
  return [operation === 'read' && to === 'list' ? 'list' : operation];
}

/** With the pages of their forms, since a rule that was put on either is meant for both. */
export function withPages(routes: RouteTable, actions: readonly Action[]): Action[] {
  return actions.flatMap((action) => [
    ...routes.actionsOf(action.controller).filter((page) => postOf(routes, page) === action),
    action,
  ]);
}

/** The actions that `@AuthorizeAs` has this one follow. One that does nothing to a model follows the list. */
export function followedBy(routes: RouteTable, action: Action): Action[] {
  const following = followings.nearestTo(action);
  if (!following) return [];
  const { controller, name } = following;
  if (name !== undefined) return withPages(routes, [routes.action(controller, name)]);
  const theirs = routes.actionsOf(controller).flatMap((each) => intentsOf(routes, each));
  const shared = intentsOf(routes, action).filter(({ type }) => theirs.some((each) => each.type === type));
  const needs: [ModelClass, Task][] =
    shared.length > 0
      ? shared.flatMap((intent) => tasksOf(intent).map((task): [ModelClass, Task] => [intent.type, task]))
      : [[theirs[0]?.type, 'list']];
  return needs.flatMap(([type, task]) => {
    const found = counterpartsOf(routes, controller, type, task);
    if (found.length > 0) return withPages(routes, found);
    throw new PurlinError(
      `${titleOf(action)} is authorized as ${controller.name}, which has no action to ${task} those records. ` +
        `Remove it, or name the action to follow: @AuthorizeAs(${controller.name}, '<action>').`,
    );
  });
}

/** For a list that follows another controller: the actions that show one of its records there. */
export function followedForRows(routes: RouteTable, action: Action): Action[] {
  const following = followings.nearestTo(action);
  if (!following || following.name !== undefined) return [];
  return intentsOf(routes, action)
    .filter((intent) => tasksOf(intent).includes('list'))
    .flatMap(({ type }) => counterpartsOf(routes, following.controller, type, 'read'));
}

function isAtUsualRoute(routes: RouteTable, action: Action, type: ModelClass, task: Task): boolean {
  const intents = intentsOf(routes, action);
  return (
    `${action.method} ${ownPathOf(action)}` === SCAFFOLDED[task]?.route &&
    (intents.length === 0 || intents.some((intent) => intent.type === type))
  );
}

function does(routes: RouteTable, action: Action, type: ModelClass, task: Task): boolean {
  return (
    (action.method === 'GET') === (task === 'list' || task === 'read') &&
    intentsOf(routes, action).some(
      (intent) =>
        intent.type === type &&
        (task === 'list'
          ? intent.to === 'list' && intent.operation === 'read'
          : intent.operation !== 'import' &&
            tasksOf(intent).includes(task) &&
            (task === 'create' || intent.routeValue === 'id')),
    )
  );
}
