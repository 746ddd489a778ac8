import type { Role, User } from '../support/current-request.js';
import { PurlinError } from '../support/errors.js';
import { lineageOf, type Class, type ModelClass } from '../support/types.js';
import { annotate } from './decorators.js';

export type Operation = 'read' | 'create' | 'update' | 'delete';

/** True allows. A text refuses, and is the reason that the user is given. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the decorator cannot infer the class that it is on
export type RecordRule<T = any> = (user: User, record: T, changed: T) => boolean | string;

/** A list of roles, of which the user must hold one. On a property, only `read` and `write` apply, as lists. */
export interface AccessOptions {
  read?: readonly Role[];
  /** Stands for each of the next three that is not named. Default: as `read`. */
  write?: readonly Role[] | RecordRule;
  /** A function gets the new record. */
  create?: readonly Role[] | RecordRule;
  /** A function gets the record as it is stored, and then as the change would leave it. */
  update?: readonly Role[] | RecordRule;
  delete?: readonly Role[] | RecordRule;
}

export type ClassRules = Partial<Record<Operation, readonly Role[] | RecordRule>>;

const CLASS_OPTIONS = ['read', 'write', 'create', 'update', 'delete'];

const rulesByClass = new WeakMap<object, ClassRules>();

/** What has been declared in this process. While it is nothing, no read or write looks any further. */
export const declared = {
  /** Goes up with each declaration, so that what was worked out from fewer is not kept. */
  count: 0,
  tenantProperties: [] as { type: ModelClass; name: string }[],
  /** The app's model of an account, with the role that administers it. */
  accounts: new WeakMap<object, Role>(),
  /** That of the accounts declared last. */
  adminRole: 'Admin' as Role,
};

/**
 * Who may read and write a model's records, or one of its fields. It holds on every page and route, and in code.
 *
 * @example
 * \@Access({ read: ['Clerk', 'Manager'], delete: ['Manager'] })
 * export class Product {
 *   \@Access({ read: ['Manager'] }) cost?: string;
 * }
 */
export function Access(options: AccessOptions): ClassDecorator & PropertyDecorator {
  return (target: object, property?: string | symbol): void => {
    const type = (property === undefined ? target : target.constructor) as Class;
    const problem = accessProblem(options, property !== undefined);
    if (problem) {
      const place = property === undefined ? type.name : `${type.name}.${String(property)}`;
      throw new PurlinError(`The @Access of ${place} ${problem}`);
    }
    declared.count++;
    const { read, write = read } = options;
    if (property !== undefined)
      return annotate({ access: { read, write: write as Role[] } })(target, property);
    rulesByClass.set(type, classRulesFrom<readonly Role[] | RecordRule>(options));
  };
}

/** With what `write` and `read` stand for filled in. */
export function classRulesFrom<Rule>(
  options: Partial<Record<keyof AccessOptions, Rule>>,
): Partial<Record<Operation, Rule>> {
  const { read, write = read, create = write, update = write, delete: remove = write } = options;
  return { read, create, update, delete: remove };
}

/**
 * On a reference or a value: each record belongs to a tenant, and an actor has only those of their own. That is the
 * user's property of the same name, or else the request's item of that name. `seeAll` names roles that have every tenant's.
 */
export function Tenant({ seeAll = [] }: { seeAll?: readonly Role[] } = {}): PropertyDecorator {
  return (prototype, property) => {
    const type = prototype.constructor as ModelClass;
    if (!isRoleList(seeAll))
      throw new PurlinError(
        `The @Tenant of ${type.name}.${String(property)} needs seeAll as a list, such as ['Support'].`,
      );
    declared.count++;
    declared.tenantProperties.push({ type, name: String(property) });
    annotate({ tenant: { seeAll } })(prototype, property);
  };
}

export function declareAccounts(type: ModelClass, adminRole: Role): void {
  declared.accounts.set(type, adminRole);
  declared.adminRole = adminRole;
  if (declared.count > 0) declared.count++;
}

/** Those of the nearest class that has any. */
export function classRulesOf(type: Class): ClassRules | undefined {
  return lineageOf(type)
    .map((ancestor) => rulesByClass.get(ancestor))
    .findLast(Boolean);
}

/** It goes on from "The @Access of Product". */
export function accessProblem(options: object, isOnProperty: boolean): string | undefined {
  const known = isOnProperty ? ['read', 'write'] : CLASS_OPTIONS;
  const entries = Object.entries(options ?? {});
  if (entries.length === 0) return `says nothing. Name at least one of: ${known.join(', ')}.`;
  for (const [name, rule] of entries) {
    if (!known.includes(name)) return `has "${name}", but can have only: ${known.join(', ')}.`;
    const mayBeFunction = !isOnProperty && name !== 'read';
    if (isRoleList(rule) || (mayBeFunction && typeof rule === 'function')) continue;
    return `needs "${name}" as a list of roles, such as ['Manager']${mayBeFunction ? ', or as a function of the user and the record' : ''}.`;
  }
  return undefined;
}

function isRoleList(roles: unknown): boolean {
  return (
    Array.isArray(roles) &&
    roles.every(
      (role) =>
        typeof role === 'number' || (typeof role === 'string' && role.trim() !== '' && !role.includes(',')),
    )
  );
}
