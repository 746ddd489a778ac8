import { declared } from '../../model/access.js';
import { entityTypes } from '../../model/entity.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import type { Role } from '../../support/current-request.js';
import { isMissing, lineageOf, readProperty } from '../../support/types.js';
import type { Scope } from '../scope.js';
import { holdsAny, perModel, restrictedActor } from './declared.js';

/** How a model's records belong to tenants. */
export interface Tenancy {
  /** The user's property, or the request's item, that says which tenant is theirs. */
  name: string;
  /** From a record to its tenant, through required references: `company`, `folder.company`. */
  path: string;
  /** The model's own field, where it has one that Purlin fills in. */
  field?: Field;
  /** Its records are the tenants themselves, and `path` is their key. */
  isRoot?: boolean;
  seeAll: readonly Role[];
  /** Someone has to set up tenants and their accounts. With no tenant of their own, holders of this role see those all. */
  setUpBy?: Role;
}

/** Where an actor stands towards a model's tenants. With neither, they have no records of it. */
export interface Standing {
  seesAll: boolean;
  /** Their own tenant, by its key or value. */
  tenant?: RecordKey;
}

/** Undefined for a model whose records all tenants share. */
export const tenancyOf = perModel((model) =>
  declared.tenantProperties.length > 0 && model.isEntity ? findTenancy(model, []) : undefined,
);

export function standingIn({ name, seeAll, setUpBy }: Tenancy): Standing {
  const actor = restrictedActor();
  if (!actor) return { seesAll: true };
  const { user, items } = actor;
  const [own, chosen] = [user && readProperty(user, name), items.get(name)].map((value) =>
    keyOfTenant(name, value),
  );
  // What a filter chose narrows the view of someone who may see all, and never widens anyone else's.
  if (holdsAny(user, seeAll)) return { seesAll: chosen === undefined, tenant: chosen ?? own };
  const tenant = own ?? chosen;
  return { seesAll: tenant === undefined && setUpBy !== undefined && holdsAny(user, [setUpBy]), tenant };
}

/** The condition on the records that the actor has of a model. Undefined when they have them all. */
export function tenantScopeOf(model: ModelMetadata): Scope<object> | undefined {
  const tenancy = tenancyOf(model);
  const standing = tenancy && standingIn(tenancy);
  return !tenancy || standing?.seesAll ? undefined : { [tenancy.path]: standing?.tenant };
}

export function isTenantField(model: ModelMetadata, { name }: Field): boolean {
  return tenancyOf(model)?.field?.name === name;
}

/** It has `@Unique()`, and its entity leaves other tenants free to use the same value. */
export function isUniqueInTenant(model: ModelMetadata, field: Field): boolean {
  return Boolean(field.declaresUnique && !field.unique && !field.isKey && tenancyOf(model));
}

/** Every role that some `@Tenant` names as seeing all. */
export function rolesSeeingAll(): Role[] {
  return tenantFields().flatMap(({ tenant }) => tenant?.seeAll ?? []);
}

function findTenancy(model: ModelMetadata, passed: readonly ModelMetadata[]): Tenancy | undefined {
  const adminRole = declared.accounts.get(model.type);
  const field =
    model.storedFields.find(({ tenant }) => tenant) ??
    (adminRole === undefined
      ? undefined
      : model.fields.find(({ name }) => declared.tenantProperties.some((each) => each.name === name)));
  if (field)
    return {
      name: field.name,
      path: field.name,
      field,
      seeAll: field.tenant?.seeAll ?? [],
      setUpBy: adminRole,
    };

  const toHere = tenantFields().filter(({ target }) => target?.() === model.type);
  if (toHere.length > 0) {
    const seeAll = toHere.flatMap(({ tenant }) => tenant?.seeAll ?? []);
    return { name: toHere[0].name, path: model.key.name, isRoot: true, seeAll, setUpBy: declared.adminRole };
  }

  const { ownerField } = model;
  const through = ownerField
    ? [ownerField]
    : model.fields.filter(({ kind, required }) => kind === 'reference' && required);
  const found = through.flatMap((reference) => {
    const target = ModelMetadata.targetOf(reference);
    const tenancy =
      target === model || passed.includes(target) ? undefined : findTenancy(target, [...passed, model]);
    return tenancy ? { reference, tenancy } : [];
  });
  // An account may have no tenant, so another way is the surer.
  const { reference, tenancy } = found.find((each) => each.tenancy.setUpBy === undefined) ?? found[0] ?? {};
  if (!reference || !tenancy) return undefined;
  const path = tenancy.isRoot ? reference.name : `${reference.name}.${tenancy.path}`;
  return { name: tenancy.name, path, seeAll: tenancy.seeAll };
}

let known: { count: number; fields: Field[] } | undefined;

/** Those of the classes that have an entity, which may inherit theirs. */
function tenantFields(): Field[] {
  if (known?.count === declared.count) return known.fields;
  const fields = declared.tenantProperties.flatMap(({ type, name }) =>
    entityTypes()
      .filter((each) => lineageOf(each).includes(type))
      .flatMap((each) => ModelMetadata.of(each).findField(name) ?? []),
  );
  known = { count: declared.count, fields };
  return fields;
}

/** Anything but a key, a plain value or a record is no tenant. */
export function keyOfTenant(name: string, value: unknown): RecordKey | undefined {
  if (isMissing(value) || value === '' || Array.isArray(value)) return undefined;
  const reference = tenantFields().find((field) => field.name === name && field.target);
  const root = reference && ModelMetadata.targetOf(reference);
  const key = typeof value === 'object' ? root?.keyOf(value) : value;
  if (typeof key !== 'string' && typeof key !== 'number') return undefined;
  return root ? root.parseKey(String(key)) : key;
}
