import { Form } from '../binding/form.js';
import { declared } from '../model/access.js';
import { isUniqueInTenant, keyOfTenant, tenancyOf } from '../records/access/tenancy.js';
import { actAs, type Actor } from '../records/actor.js';
import type { GridQuery, Page } from '../records/page.js';
import type { Scope } from '../records/scope.js';
import type { User } from '../support/current-request.js';
import { duplicateIn, duplicateKey, type Problem } from '../records/refusals.js';
import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue, recordFor, relatedKey } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { isMissing, readProperty } from '../support/types.js';
import { blanksFor, pathOf, sizeOf, type Blank } from './blanks.js';
import { byField, conditionsOf, passesRules } from './conditions.js';
import { Draw } from './draw.js';
import { fillForm, settableFieldsOf, type Store } from './fill-form.js';
import { withStoredFiles } from './memory-file.js';
import { sampleValue } from './samples.js';
import { leaveOut, needs, valuesIn, type Values } from './shapes.js';
import { Tenants, tenantsIn, type Whose } from './tenants.js';
import { UnmetRulesError } from './unmet-rules.js';

const ATTEMPTS = 120;
/** From this try on, an optional field that is still in the way is left blank. */
const BLANK_FROM = 60;
/** From this try on, rows that exist have had their chance, and a related one is made. */
const NEW_ROWS_FROM = 15;
const TRIES_AT_A_CHANGE = 5;
/** From this try on, values that only an `@Access` rule refuses will do. */
const REFUSED_FROM = 40;

/** For whom, and as part of what, a record is made. */
export interface Purpose {
  /** Its scopes and rules are met, as far as they can be. */
  actor?: Partial<Actor>;
  whose?: Whose;
  /** The models of the records that wait for this one. */
  path?: readonly ModelMetadata[];
  /** What the scope of the record that waits for it asks of it. */
  conditions?: Values;
}

type Inner = Purpose & Required<Pick<Purpose, 'whose' | 'path'>>;

export interface MakerOptions {
  seed?: number;
  /** Refers to rows that exist already, where there are any, and numbers new rows after them. */
  reuse?: boolean;
  /** Without it, made-up files stay in memory. */
  files?: Files;
  /** Shared by the makers of one store. */
  tenants?: Tenants;
  /** What the model's repositories keep the current actor to. */
  scopesOf?(model: ModelMetadata): Scope<object>[];
  /** Reads one tenant's records. Without it, all tenants' count. */
  pageWithin?(model: ModelMetadata, query: GridQuery<object>, scope: Scope<object>): Promise<Page<object>>;
}

/** A given value that goes through the form, as text. */
export class Typed {
  constructor(readonly text: string) {}
}

/** Makes up records by trying values against the real form binder until it has no objection. */
export class RecordMaker {
  private readonly counts = new Map<ModelMetadata, number>();
  /** The key that a scope has needed for a user, by the id that the test gave them. */
  private readonly userKeys = new Map<unknown, RecordKey>();
  readonly tenants: Tenants;

  constructor(
    private readonly store: Store,
    private readonly options: MakerOptions = {},
  ) {
    this.tenants =
      options.tenants ??
      new Tenants(async (root) => this.add(root, await this.supporting(root, { path: [root] })));
  }

  /** The user, with the key of the account that has been made for them, if one has. */
  identified(user: User): User {
    return this.userKeys.has(user.id) ? { ...user, id: this.userKeys.get(user.id)! } : user;
  }

  /**
   * Values for a new record. The rows that it refers to are stored. What `given` has for a whole field is taken
   * as it is; what it has for a member, as `lines.quantity`, is entered in the form.
   */
  async values(model: ModelMetadata, given: object, purpose: Purpose = {}): Promise<Values> {
    const { path = [], actor } = purpose;
    const n = await this.next(model);
    const [fixed, entered]: Values[] = [{}, {}];
    const typed = new Map<string, (n: number) => Promise<unknown>>();
    for (const [name, source] of Object.entries(given)) {
      const valueFor = async (number: number): Promise<unknown> =>
        typeof source === 'function' ? source(number) : source;
      const value = name.includes('.') ? undefined : await valueFor(n);
      if (name.includes('.')) typed.set(name, valueFor);
      else if (value instanceof Typed) typed.set(name, async () => value);
      else if (value !== undefined) fixed[name] = value;
      if (value instanceof Typed && value.text) entered[name] = value.text;
    }
    const isGiven = ({ name }: Field): boolean => Object.hasOwn(fixed, name) || typed.has(name);
    const inner = {
      actor,
      path: [...path, model],
      whose: await this.whose(model, purpose, { ...entered, ...fixed }),
    };
    const tenantField = tenancyOf(model)?.field;
    if (tenantField && !isGiven(tenantField)) {
      const tenant = await this.tenantFor(model, inner.whose);
      const value = tenantField.target && tenant !== null ? recordFor(tenantField, tenant) : tenant;
      Object.assign(fixed, valuesIn({ [tenantField.name]: value }, [tenantField]));
    }
    for (const [field, wanted] of byField(model, {
      ...this.conditionsOn(model, actor),
      ...purpose.conditions,
    }))
      if (!isGiven(field)) typed.set(field.name, () => this.meeting(field, wanted, inner));

    const fields = settableFieldsOf(model).filter(({ name }) => !Object.hasOwn(fixed, name));
    const layout = {
      root: path[0] ?? model,
      isFull: path.length === 0 || Boolean(this.options.reuse),
      next: this.next.bind(this),
    };
    const blanks = await blanksFor(fields, { name: '', model, n }, layout);

    const tried: Values = {};
    for (const blank of blanks) {
      const value = await typed.get(pathOf(blank.name))?.(blank.n);
      if (value !== undefined) tried[blank.name] = value instanceof Typed ? value.text : value;
    }
    const open = blanks.filter(({ name }) => !Object.hasOwn(tried, name));
    let refused: Values | undefined;
    for (let [attempt, doubtful] = [0, open]; ; attempt++) {
      for (const blank of doubtful) tried[blank.name] = await this.sample(blank, attempt, inner);
      const form = new Form<object>(model.type, fixed);
      await fillForm(form, fields, tried, this.store);
      const values = { ...valuesIn(form.draft, fields), ...fixed };
      const problems = form.isValid
        ? [
            ...(await this.keyClashes(model, values, open)),
            ...(await this.repeats(model, values, open, inner.whose)),
          ]
        : form.errors;
      if (problems.length === 0) {
        if (!actor || path.length > 0 || passesRules(this.acting(actor), model, form.draft)) return values;
        refused ??= values;
      }
      if (refused && attempt >= REFUSED_FROM) return refused;
      if (attempt === ATTEMPTS) throw new UnmetRulesError(model, problems, values);
      doubtful = this.suspectsAmong(open, problems, attempt);
    }
  }

  async create(model: ModelMetadata, given: object, purpose?: Purpose): Promise<object> {
    return this.add(model, await this.values(model, given, purpose));
  }

  /** Values that differ from the record's, as far as its rules and `given` allow, less its key and `kept`. */
  async changes(
    record: object,
    given: object,
    kept: readonly string[],
    { actor }: Purpose = {},
  ): Promise<Values> {
    const model = ModelMetadata.ofRecord(record);
    const fields = settableFieldsOf(model);
    const tenancy = tenancyOf(model);
    const stays = (name: string): boolean =>
      kept.includes(name) || (name === tenancy?.field?.name && !Object.hasOwn(given, name));
    const changing = fields.filter(({ name, isKey }) => !isKey && !stays(name));
    const whose = tenancy?.isRoot
      ? new Map([[tenancy.name, record]])
      : await tenantsIn(this.store, model, record as Values);
    const held = fields.filter((field) => !changing.includes(field)).map(({ name }) => name);
    const all = { ...given, ...Object.fromEntries(held.map((name) => [name, readProperty(record, name)])) };
    for (let attempt = 1; ; attempt++) {
      const values = await this.values(model, all, { actor, whose });
      const differs = (field: Field): boolean =>
        !isSameValue(field, values[field.name], readProperty(record, field.name));
      if (!changing.some(differs) && attempt < TRIES_AT_A_CHANGE) continue;
      for (const name of [...held, ...kept]) leaveOut(values, name);
      return values;
    }
  }

  async update(record: object, changes: object): Promise<object> {
    return this.store.of(ModelMetadata.ofRecord(record).type).update(record, await this.withFiles(changes));
  }

  private async add(model: ModelMetadata, values: Values): Promise<object> {
    return this.store.of(model.type).add(await this.withFiles(values));
  }

  private async withFiles(values: object): Promise<object> {
    const { files } = this.options;
    return files ? withStoredFiles(values, ({ name, bytes }) => files.add({ name, bytes })) : values;
  }

  /** What is given counts first. What a new tenant refers to belongs to none. */
  private async whose(model: ModelMetadata, { actor, whose, path }: Purpose, given: Values): Promise<Whose> {
    const all = new Map<string, unknown>();
    if (declared.tenantProperties.length === 0) return all;
    for (const { name } of path ? [] : declared.tenantProperties) {
      const own = (actor?.user && readProperty(actor.user, name)) ?? actor?.items?.get(name);
      if (!isMissing(own)) all.set(name, own);
    }
    const tenancy = tenancyOf(model);
    const isNewTenant = tenancy?.isRoot && (path || !whose?.has(tenancy.name) || this.options.reuse);
    for (const [name, tenant] of [...(whose ?? []), ...(await tenantsIn(this.store, model, given))])
      all.set(name, tenant);
    if (isNewTenant) all.set(tenancy.name, null);
    return all;
  }

  private async tenantFor(model: ModelMetadata, whose: Whose): Promise<unknown> {
    const { name } = tenancyOf(model)!;
    return whose.has(name) ? whose.get(name) : this.tenants.usualFor(model);
  }

  private acting(actor: Partial<Actor>): Partial<Actor> {
    return { ...actor, user: actor.user && this.identified(actor.user) };
  }

  private conditionsOn(model: ModelMetadata, actor?: Partial<Actor>): Values {
    const { scopesOf } = this.options;
    if (!actor || !scopesOf) return {};
    let scopes: Scope<object>[];
    try {
      scopes = actAs(this.acting(actor), () => scopesOf(model));
    } catch {
      // It needs what only a request has, such as a filter's item. The test gives such values itself.
      return {};
    }
    return conditionsOf(model, scopes);
  }

  /** A value for the field that meets a scope. */
  private async meeting(field: Field, wanted: Values, inner: Inner): Promise<unknown> {
    const { '': value, ...conditions } = wanted;
    const user = inner.actor?.user && this.identified(inner.actor.user);
    if (!field.target) {
      if (!user || value !== user.id || field.kind !== 'integer' || /^\d+$/.test(String(value))) return value;
      this.userKeys.set(user.id, this.userKeys.size + 1);
      return this.userKeys.size;
    }
    if (value === null) return null;
    const target = ModelMetadata.targetOf(field);
    const record =
      value === undefined
        ? await this.having(target, conditions, inner)
        : await this.withKey(target, relatedKey(field, value), inner);
    return field.kind === 'references' ? [record] : record;
  }

  private async having(model: ModelMetadata, conditions: Values, inner: Inner): Promise<object> {
    const unique = Object.entries(conditions).filter(([name]) => model.findField(name)?.unique);
    const filters = Object.fromEntries(unique);
    const [found] = unique.length > 0 ? (await this.store.of(model.type).page({ filters })).items : [];
    return found ?? this.add(model, await this.supporting(model, { ...inner, conditions }));
  }

  /** A test's user has no account until a scope refers to it. */
  private async withKey(model: ModelMetadata, text: unknown, { actor, ...inner }: Inner): Promise<unknown> {
    const user = actor?.user;
    const key = this.userKeys.get(text) ?? model.parseKey(String(text));
    const found = key === undefined ? null : await this.store.of(model.type).find(key);
    if (found || !user || text !== user.id) return found ?? text;
    const hasAddress = model.findField('email') && user.name.includes('@');
    const account = await this.having(model, hasAddress ? { email: user.name } : {}, inner);
    this.userKeys.set(user.id, model.keyOf(account));
    return account;
  }

  /** A form leaves these to the database. */
  private async keyClashes(model: ModelMetadata, values: Values, open: Blank[]): Promise<Problem[]> {
    const parts = open.filter(({ name }) => model.findField(name)?.isKey);
    const isTaken =
      model.keys.length > 1 &&
      parts.length > 0 &&
      (await this.store.of(model.type).find(model.keyOf(values)));
    return isTaken ? parts.map(({ name }) => ({ ...duplicateKey(model), field: name })) : [];
  }

  /** A form looks for these in the actor's tenant, and a factory acts for none. */
  private async repeats(
    model: ModelMetadata,
    values: Values,
    open: Blank[],
    whose: Whose,
  ): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const { field, name } of open.filter((blank) => blank.model === model)) {
      const value = isUniqueInTenant(model, field) ? readProperty(values, name) : undefined;
      if (isMissing(value)) continue;
      const { total } = await this.pageOf(model, { filters: { [name]: value }, size: 1 }, whose);
      if (total > 0) problems.push(duplicateIn(model, field));
    }
    return problems;
  }

  /** A rule may compare fields, so now and then the blameless ones change too. A row that was made for it stays. */
  private suspectsAmong(open: Blank[], problems: readonly Problem[], attempt: number): Blank[] {
    const isBlamed = ({ name }: Blank): boolean => problems.some(({ field }) => field === name);
    const plain = open.filter(({ field }) => !field.target);
    const blamed = (this.options.reuse && attempt < NEW_ROWS_FROM + 1 ? open : plain).filter(isBlamed);
    return blamed.length > 0 && attempt % 20 !== 19 ? blamed : plain;
  }

  private async sample({ field, model, n }: Blank, attempt: number, inner: Inner): Promise<unknown> {
    const draw = new Draw([this.options.seed ?? 1, model.type.name, field.name], n, attempt);
    if (!field.target)
      return !field.required && attempt >= BLANK_FROM && draw.pick([true, false])
        ? null
        : sampleValue(field, draw);
    if (field.kind === 'reference') return this.related(field, draw, inner, field.required);
    const records = [];
    while (records.length < sizeOf(field, 1))
      records.push(await this.related(field, draw, inner, sizeOf(field, 0) > 0));
    return records.filter(Boolean);
  }

  private async related(field: Field, draw: Draw, inner: Inner, isRequired: boolean): Promise<object | null> {
    const { reuse } = this.options;
    const { path, whose } = inner;
    const target = ModelMetadata.targetOf(field);
    if (tenancyOf(target)?.isRoot && !path.includes(target) && (isRequired || path.length === 1)) {
      const tenant = await this.tenantFor(target, whose);
      if (tenant !== null) return recordFor(field, tenant);
    }
    const mayShare = reuse && !field.unique && !field.declaresUnique && draw.attempt < NEW_ROWS_FROM;
    const existing = mayShare ? await this.anyOf(target, draw, whose) : undefined;
    if (existing) return existing;
    // An optional relation is filled only for the record that was asked for, and never leads back to its model.
    if (!isRequired && (reuse || path.length > 1 || needs(target, path[0]))) return null;
    if (!path.includes(target)) return this.add(target, await this.supporting(target, inner));
    const circle = [...path.slice(path.indexOf(target)), target].map(({ type }) => type.name).join(' needs ');
    throw new PurlinError(
      `No first row can be stored, because ${circle}. Make one of those references optional.`,
    );
  }

  /** A test of orders should not fail over a rule of customers that only their own form checks. */
  private async supporting(model: ModelMetadata, purpose: Purpose): Promise<Values> {
    try {
      return await this.values(model, {}, purpose);
    } catch (error) {
      if (error instanceof UnmetRulesError && !this.options.reuse) return error.values;
      throw error;
    }
  }

  private async anyOf(model: ModelMetadata, draw: Draw, whose: Whose): Promise<object | undefined> {
    const { total } = await this.pageOf(model, { size: 1 }, whose);
    return total > 0
      ? (await this.pageOf(model, { size: 1, page: draw.between(1, total) }, whose)).items[0]
      : undefined;
  }

  private async pageOf(model: ModelMetadata, asked: GridQuery<object>, whose: Whose): Promise<Page<object>> {
    const { pageWithin } = this.options;
    const [tenancy, query] = [tenancyOf(model), { ...asked, shallow: true }];
    if (!tenancy || !pageWithin) return this.store.of(model.type).page(query);
    return pageWithin(model, query, {
      [tenancy.path]: keyOfTenant(tenancy.name, await this.tenantFor(model, whose)),
    });
  }

  private async next(model: ModelMetadata): Promise<number> {
    if (this.options.reuse && !this.counts.has(model))
      this.counts.set(model, (await this.store.of(model.type).page({ size: 1 })).total);
    const n = (this.counts.get(model) ?? 0) + 1;
    this.counts.set(model, n);
    return n;
  }
}
