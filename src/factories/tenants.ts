import { declared } from '../model/access.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { itemsOf, relatedKey } from '../model/values.js';
import { tenancyOf } from '../records/access/tenancy.js';
import { stepsOf } from '../records/scope.js';
import { isMissing, readProperty } from '../support/types.js';
import { Draw } from './draw.js';
import type { Store } from './fill-form.js';
import type { Purpose } from './purpose.js';
import type { RecordMaker } from './record-maker.js';
import { sampleValue } from './samples.js';
import type { Values } from './shapes.js';

/** By the name of a `@Tenant` property: the record or the value that is the tenant, or null for none. */
export type Whose = ReadonlyMap<string, unknown>;

/** The tenants that are made up for one store. Each method takes any model that belongs to them. */
export class Tenants {
  readonly usual = new Map<string, Promise<unknown>>();
  private made = 0;

  constructor(private readonly makeRecord: (root: ModelMetadata) => Promise<object>) {}

  /** The one that records and users belong to, unless they are given another. */
  usualFor(model: ModelMetadata): Promise<unknown> {
    const { name } = tenancyOf(model)!;
    if (!this.usual.has(name)) this.usual.set(name, this.another(model));
    return this.usual.get(name)!;
  }

  /** The one among `whose`, or else the usual one. */
  async chosenFor(model: ModelMetadata, whose: Whose): Promise<unknown> {
    const { name } = tenancyOf(model)!;
    return whose.has(name) ? whose.get(name) : this.usualFor(model);
  }

  async another(model: ModelMetadata): Promise<unknown> {
    const root = rootOf(model);
    if (root) return this.makeRecord(root);
    const field = tenantFieldOf(model);
    const value = sampleValue({ ...field, unique: true }, new Draw([field.name], ++this.made, 0));
    return field.kind === 'integer' ? Number(value) : value;
  }
}

/** Where the way from a record to its tenant ends. */
export function tenantFieldOf(model: ModelMetadata): Field {
  return stepsOf(model, tenancyOf(model)!.path).at(-1)!;
}

/** The model of the tenants themselves. Undefined where a tenant is a plain value. */
export function rootOf(model: ModelMetadata): ModelMetadata | undefined {
  if (tenancyOf(model)?.isRoot) return model;
  const field = tenantFieldOf(model);
  return field.target && ModelMetadata.targetOf(field);
}

/** Those of a record that is being made. What is given counts first. What a new tenant refers to belongs to none. */
export async function tenantsFor(
  { store, options }: RecordMaker,
  model: ModelMetadata,
  { actor, whose, path }: Purpose,
  given: Values,
): Promise<Whose> {
  const all = new Map<string, unknown>();
  if (declared.tenantProperties.length === 0) return all;
  for (const { name } of path ? [] : declared.tenantProperties) {
    const own = (actor?.user && readProperty(actor.user, name)) ?? actor?.items?.get(name);
    if (!isMissing(own)) all.set(name, own);
  }
  const tenancy = tenancyOf(model);
  const isNewTenant = tenancy?.isRoot && (path || !whose?.has(tenancy.name) || options.reuse);
  for (const [name, tenant] of [...(whose ?? []), ...(await tenantsIn(store, model, given))])
    all.set(name, tenant);
  if (isNewTenant) all.set(tenancy.name, null);
  return all;
}

export async function tenantsOfRecord(store: Store, record: object): Promise<Whose> {
  const model = ModelMetadata.ofRecord(record);
  const tenancy = tenancyOf(model);
  return tenancy?.isRoot ? new Map([[tenancy.name, record]]) : tenantsIn(store, model, record as Values);
}

/** The tenants that some values of a record settle, by themselves or by what they refer to. */
async function tenantsIn(store: Store, model: ModelMetadata, values: Values): Promise<Whose> {
  const found = new Map<string, unknown>();
  for (const field of model.fields) {
    const [related] = itemsOf(values[field.name]);
    const target = field.target && field.kind !== 'rows' ? ModelMetadata.targetOf(field) : undefined;
    const tenancy = target && tenancyOf(target);
    if (!target || !tenancy || related === undefined) continue;
    const tenant = tenancy.isRoot
      ? related
      : await follow(store, [field, ...stepsOf(target, tenancy.path)], values);
    if (!isMissing(tenant)) found.set(tenancy.name, tenant);
  }
  const own = tenancyOf(model);
  if (own?.field && values[own.field.name] !== undefined) found.set(own.name, values[own.field.name]);
  return found;
}

/** A related record may have come as its key, or without its own references. */
async function follow(store: Store, [step, ...rest]: Field[], holder: object): Promise<unknown> {
  const [value] = itemsOf(readProperty(holder, step.name));
  if (value === undefined || rest.length === 0) return value;
  const isLoaded = typeof value === 'object' && readProperty(value, rest[0].name) !== undefined;
  const next = isLoaded ? value : await store.of(step.target!()).find(relatedKey(step, value) as RecordKey);
  return next && follow(store, rest, next);
}
