import type { Operation } from '../../src/model/access.js';
import type { Role } from '../../src/support/current-request.js';
import { joinWords } from '../../src/support/words.js';
import type { FieldDescription, ModelDescription, Right } from '../model/description.js';
import type { ScaffoldContext } from './context.js';

/** One user of a generated test, and what the declarations give them. */
export interface Persona {
  /** The test's name. */
  title: string;
  /** As code. Empty for a visitor. */
  user: string;
  roles: Roles;
  may: Operation[];
  /** Only the running app can tell. */
  untested: Operation[];
  hidden: string[];
  readOnly: string[];
}

/** What a model's generated test expects of rights and tenants. */
export interface AccessCases {
  /** The user of the tests of records, who may do all that anyone may. */
  main: Persona;
  /** What that user can be expected to do, once the factory has values that the rules allow. */
  can: Record<Operation, boolean>;
  /** That user's roles alone allow these, in whichever state allows them. */
  holds: Record<'update' | 'delete', boolean>;
  /** Even that user gets a record without some of its fields, or of its related records'. */
  hidesFromAll: boolean;
  /** Empty when nothing is guarded. */
  personas: Persona[];
  /** Someone who has one tenant's records. */
  member?: Persona;
  /** The operations whose rule is a function. */
  ruled: Operation[];
}

/** Undefined for a visitor. */
type Roles = readonly Role[] | undefined;

const OPERATIONS: Operation[] = ['read', 'create', 'update', 'delete'];

export function accessCasesFor(context: ScaffoldContext): AccessCases {
  const { model, options } = context;
  const { tenancy } = model;
  const reached = reachedFrom(model);
  const own = [
    ...Object.values(model.access ?? {}),
    ...pathsIn(model.fields).flatMap(([, field]) => rightsOn(field)),
  ];
  const related = reached.flatMap((each) => [
    each.access?.read,
    ...pathsIn(each.fields).map(([, field]) => field.access?.read),
  ]);
  const isGuarded = own.length > 0 || related.some(Boolean) || reached.some((each) => each.tenancy);
  const seeing = [
    ...(tenancy?.seeAll ?? []),
    ...(tenancy?.isRoot && tenancy.setUpBy ? [tenancy.setUpBy] : []),
  ];
  const lists = [options.roles, ...own, ...related].filter(isList);
  const all = covering(
    tenancy?.isRoot ? [[...seeing].reverse(), ...lists] : lists,
    tenancy?.isRoot ? [] : seeing,
  );

  // A role is tried with one that opens the pages, and with none that would add to its rights if that can be had.
  const entry = options.roles.find((role) => !own.some((right) => isList(right) && holds([role], right)));
  const withEntry = (role: Role): Role[] =>
    options.roles.length === 0 || holds([role], options.roles) ? [role] : [entry ?? options.roles[0], role];
  const named = distinct([...options.roles, ...own.filter(isList).flat(), ...seeing]).map(withEntry);
  const personaOf = (roles: Roles): Persona => describe(context, roles);
  const isOpen = !options.authorize && own.length === 0;
  const seesNothing = tenancy && !options.authorize && !model.access?.read;
  const everyone: Roles[] = [...named, [], ...(seesNothing ? [] : [undefined])];

  const member =
    tenancy &&
    describe(
      context,
      covering(lists, seeing).filter((role) => !holds([role], tenancy.seeAll)),
      true,
    );
  const main = personaOf(options.authorize || isGuarded ? all : undefined);
  const can = (operation: Operation): boolean =>
    main.may.includes(operation) ||
    (main.untested.includes(operation) &&
      model.access?.[operation] === 'rule' &&
      !isNeverPossible(model, operation));
  const isHeld = (operation: Operation): boolean =>
    main.may.includes(operation) ||
    (main.untested.includes(operation) && model.access?.[operation] !== 'rule');
  return {
    main,
    can: { read: can('read'), create: can('create'), update: can('update'), delete: can('delete') },
    holds: { update: isHeld('update'), delete: isHeld('delete') },
    hidesFromAll: related.some((right) => right !== undefined && !(isList(right) && holds(all, right))),
    personas: isOpen && !tenancy ? [] : everyone.map(personaOf),
    member: member?.may.includes('read') ? member : undefined,
    ruled: OPERATIONS.filter((operation) => model.access?.[operation] === 'rule'),
  };
}

function describe({ model, options }: ScaffoldContext, roles: Roles, hasTenant = false): Persona {
  const { tenancy } = model;
  const setsUp =
    !hasTenant && tenancy?.isRoot && tenancy.setUpBy !== undefined && holds(roles, [tenancy.setUpBy]);
  const seesAll = setsUp || holds(roles, tenancy?.seeAll ?? []);
  const passes = (right: Right | undefined): boolean | undefined => {
    if (right === 'rule') return roles ? undefined : false;
    return right === undefined || holds(roles, right);
  };
  const isLetIn =
    !options.authorize || (roles && (options.roles.length === 0 || holds(roles, options.roles)));
  const isClosed = (field: FieldDescription): boolean =>
    [...rightsOn(field), field.kind === 'rows' ? undefined : field.target?.access?.read].some(
      (right) => passes(right) !== true,
    );
  const verdictOn = (operation: Operation): boolean | undefined => {
    const isWrite = operation === 'update' || operation === 'delete';
    const verdicts = [
      Boolean(isLetIn),
      passes(model.access?.[operation]),
      !isWrite || passes(model.access?.read),
    ];
    if (operation === 'create' || operation === 'delete') verdicts.push(!tenancy?.isRoot || seesAll);
    if (verdicts.includes(false)) return false;
    // Without a value that they cannot enter, only the app's own code can complete a new record.
    const isStuck =
      operation === 'create' &&
      pathsIn(model.fields).some(
        ([, field]) =>
          field.settable && field.required && !field.hasInitializer && !field.copiedFrom && isClosed(field),
      );
    return isStuck || isNeverPossible(model, operation) || verdicts.includes(undefined) ? undefined : true;
  };
  const may = OPERATIONS.filter((operation) => verdictOn(operation) === true);
  const pathsWhere = (test: (field: FieldDescription) => boolean): string[] =>
    pathsIn(model.fields).flatMap(([path, field]) =>
      field.kind !== 'collection' && test(field) ? [path] : [],
    );
  const hidden = may.length > 0 ? pathsWhere(({ access }) => passes(access?.read) === false) : [];
  const unwritable =
    may.includes('create') || may.includes('update')
      ? pathsWhere(({ access }) => passes(access?.write) === false)
      : [];
  const untested = OPERATIONS.filter((operation) => verdictOn(operation) === undefined);
  return {
    title: titleOf(roles, may, untested),
    user: roles ? `{ roles: ${JSON.stringify(roles)}${setsUp ? `, ${tenancy.name}: undefined` : ''} }` : '',
    roles,
    may,
    untested,
    hidden,
    readOnly: unwritable.filter((path) => !hidden.includes(path)),
  };
}

/** A workflow may lock a record in every state. */
function isNeverPossible({ workflow }: ModelDescription, operation: Operation): boolean {
  return (operation === 'update' || operation === 'delete') && workflow?.editable?.length === 0;
}

function titleOf(roles: Roles, may: Operation[], untested: Operation[]): string {
  const names = joinWords((roles ?? []).map(String));
  const who = !roles
    ? 'a visitor'
    : roles.length === 0
      ? 'a user with no role'
      : `the role${roles.length > 1 ? 's' : ''} ${names}`;
  if (may.length === OPERATIONS.length) return `is open to ${who}`;
  if (may.length > 0) return `lets ${who} ${joinWords(may)}`;
  if (untested.length > 0) return `is limited for ${who}`;
  return roles ? `is closed to ${who}` : 'asks a visitor to sign in';
}

/** Few roles that are in every list. Those to `avoid` are taken only from a list that has no other. */
export function covering(lists: (readonly Role[])[], avoid: readonly Role[]): Role[] {
  const chosen: Role[] = [];
  for (const list of lists.toSorted((one, other) => one.length - other.length)) {
    if (list.length > 0 && !holds(chosen, list))
      chosen.push(list.find((role) => !holds([role], avoid)) ?? list[0]);
  }
  return chosen;
}

/** The models whose records come with one of this model, and itself. */
function reachedFrom(model: ModelDescription): ModelDescription[] {
  const targetsOf = ({ fields }: ModelDescription): ModelDescription[] =>
    pathsIn(fields).flatMap(([, { kind, target }]) => (target && kind !== 'collection' ? [target] : []));
  return [...new Set([model, ...targetsOf(model).flatMap((target) => [target, ...targetsOf(target)])])];
}

/** With the members of embedded values and of rows. */
function pathsIn(fields: FieldDescription[], prefix = ''): [string, FieldDescription][] {
  return fields.flatMap((field): [string, FieldDescription][] => {
    const inner = field.kind === 'rows' ? field.target?.fields : field.members;
    return field.isOwner
      ? []
      : [[prefix + field.name, field], ...pathsIn(inner ?? [], `${prefix}${field.name}.`)];
  });
}

function rightsOn({ access }: FieldDescription): Right[] {
  return [access?.read, access?.write].filter((right) => right !== undefined);
}

export function isList(right: Right | undefined): right is readonly Role[] {
  return Array.isArray(right);
}

export function holds(roles: Roles, wanted: readonly Role[]): boolean {
  return wanted.some((role) =>
    roles?.some((held) => String(held).toLowerCase() === String(role).toLowerCase()),
  );
}

function distinct(roles: Role[]): Role[] {
  return roles.filter((role, index) => !holds(roles.slice(0, index), [role]));
}
