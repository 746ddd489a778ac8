import type { INestApplication } from '@nestjs/common';
import { ActionGuards, isAuthorizeClass } from '../../src/authorization/action-guards.js';
import { AuthorizeFilter, listOf, type AuthorizeOptions } from '../../src/authorization/authorize.js';
import type { Intent } from '../../src/authorization/intents.js';
import { cachePolicies } from '../../src/caching/output-cache.js';
import { classOf, FilterRegistry } from '../../src/filters/filter-registry.js';
import { transitionIn } from '../../src/records/rules/step.js';
import { titleOf, type Action } from '../../src/routing/action.js';
import { routeNames } from '../../src/routing/route-decorators.js';
import { RouteTable } from '../../src/routing/route-table.js';
import { Settings } from '../../src/settings/settings.js';

export interface RouteDescription {
  method: string;
  path: string;
  /** `ProductsController.edit` */
  action: string;
  area?: string;
  name?: string;
  /** A user must meet each one; an empty one asks only that they are signed in. */
  access: { roles?: string[]; users?: string[]; policy?: string }[];
  /** What the user needs of the models' `@Access` and `@Tenant`, such as `update Product`. */
  rights: string[];
  /** In running order. */
  filters: string[];
}

export function describeRoutes(app: INestApplication): RouteDescription[] {
  const { basePath } = app.get(Settings);
  return app.get(RouteTable).actions.flatMap((action) =>
    action.paths.map((path) => ({
      method: action.method,
      path: basePath + path,
      action: titleOf(action),
      area: action.area?.name,
      name: routeNames.nearestTo(action),
      access: app.get(ActionGuards).demandsOf(action).map(demandOf),
      rights: app.get(ActionGuards).rightsOf(action).map(rightOf),
      filters: filtersOf(app.get(FilterRegistry), app.get(ActionGuards), action),
    })),
  );
}

function rightOf({ operation, type, step }: Intent): string {
  const { name, roles } = transitionIn(step) ?? {};
  return roles ? `${name} ${type.name} (roles: ${roles.join(' or ')})` : `${operation} ${type.name}`;
}

function demandOf({ roles, users, policy }: AuthorizeOptions): RouteDescription['access'][number] {
  return {
    ...(roles !== undefined && { roles: listOf(roles) }),
    ...(users !== undefined && { users: listOf(users) }),
    ...(policy !== undefined && { policy }),
  };
}

/** `@Authorize` itself is told by the access. */
function filtersOf(registry: FilterRegistry, access: ActionGuards, action: Action): string[] {
  const isOpen = access.demandsOf(action).length === 0;
  const names = registry
    .registeredFor(action)
    .map(({ value }) => classOf(value))
    .filter((type) => type !== AuthorizeFilter && !(isOpen && isAuthorizeClass(type)))
    .map((type) => type?.name.replace(/(?<=.)Filter$/, '') ?? 'unnamed');
  return cachePolicies.nearestTo(action) ? [...names, 'OutputCache'] : names;
}
