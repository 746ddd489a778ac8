import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { relatedKey } from '../model/values.js';
import { actAs, type Actor } from '../records/actor.js';
import type { Scope } from '../records/scope.js';
import type { User } from '../support/current-request.js';
import { conditionsOf } from './conditions.js';
import type { Inner } from './purpose.js';
import type { RecordMaker } from './record-maker.js';
import type { Values } from './shapes.js';

/** The values with which a made-up record lies within a scope, and the accounts that those take. */
export class ScopeValues {
  /** The key that a scope has needed for a user, by the id that the test gave them. */
  private readonly userKeys = new Map<unknown, RecordKey>();

  constructor(private readonly maker: RecordMaker) {}

  /** The user, with the key of the account that has been made for them, if one has. */
  identified(user: User): User {
    return this.userKeys.has(user.id) ? { ...user, id: this.userKeys.get(user.id)! } : user;
  }

  acting(actor: Partial<Actor>): Partial<Actor> {
    return { ...actor, user: actor.user && this.identified(actor.user) };
  }

  conditionsOn(model: ModelMetadata, actor?: Partial<Actor>): Values {
    const { scopesOf } = this.maker.options;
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
  async meeting(field: Field, wanted: Values, inner: Inner): Promise<unknown> {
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

  async having(model: ModelMetadata, conditions: Values, inner: Inner): Promise<object> {
    const unique = Object.entries(conditions).filter(([name]) => model.findField(name)?.unique);
    const filters = Object.fromEntries(unique);
    const [found] = unique.length > 0 ? (await this.maker.store.of(model.type).page({ filters })).items : [];
    return found ?? this.maker.supporting(model, { ...inner, conditions });
  }

  /** A test's user has no account until something must refer to it. */
  async withKey(model: ModelMetadata, text: unknown, { actor, ...inner }: Inner): Promise<unknown> {
    const user = actor?.user;
    const key = this.userKeys.get(text) ?? model.parseKey(String(text));
    const found = key === undefined ? null : await this.maker.store.of(model.type).find(key);
    if (found || !user || text !== user.id) return found ?? text;
    const hasAddress = model.findField('email') && user.name.includes('@');
    const account = await this.having(model, hasAddress ? { email: user.name } : {}, inner);
    this.userKeys.set(user.id, model.keyOf(account));
    return account;
  }
}
