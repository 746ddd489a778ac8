import type { DataSource } from 'typeorm';
import type { RecordMaker } from '../factories/record-maker.js';
import { isSignature } from '../factories/signatures.js';
import { tenantsFor } from '../factories/tenants.js';
import { declared } from '../model/access.js';
import { entityTypes } from '../model/entity.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { standingIn, tenancyOf } from '../records/access/tenancy.js';
import { actAs } from '../records/actor.js';
import { withOwnedModels } from '../records/rules/ruled-models.js';
import type { User } from '../support/current-request.js';
import { PurlinError } from '../support/errors.js';
import { lineageOf } from '../support/types.js';
import { asFactory } from './factory.js';

/** Gives the users of one test what a real account would have: a tenant, and a key where a scope or a stamp needs one. */
export class TestUsers {
  /** A model for each name that `@Tenant()` is on in this app. */
  private readonly members = new Map<string, ModelMetadata>();

  constructor(
    private readonly maker: RecordMaker,
    dataSource: DataSource,
  ) {
    for (const { type, name } of declared.tenantProperties) {
      const member = entityTypes().find(
        (each) => lineageOf(each).includes(type) && dataSource.hasMetadata(each),
      );
      if (member) this.members.set(name, ModelMetadata.of(member));
    }
  }

  /** Makes the test's tenant, unless the user is about to set tenants up, and would find that one among them. */
  async prepare(user: User, model: ModelMetadata | undefined): Promise<void> {
    for (const name of this.members.keys()) {
      const tenancy = model && tenancyOf(model);
      const setsUp =
        tenancy?.isRoot && tenancy.name === name && actAs({ user }, () => standingIn(tenancy).seesAll);
      if (!(name in user) && !setsUp) await this.tenant(name);
    }
    if (model) await this.openAccount(user, model);
  }

  /** A required `@Stamp` cannot be left blank for a user who has no account. */
  private async openAccount(user: User, model: ModelMetadata): Promise<void> {
    const fields = withOwnedModels(model).flatMap((each) => each.fields);
    const stamp = fields.find((field) => isSignature(field) && field.target && field.required);
    if (!stamp) return;
    const { maker } = this;
    await asFactory(async () => {
      const whose = await tenantsFor(maker, model, { actor: { user } }, {});
      await maker.scopes.withKey(ModelMetadata.targetOf(stamp), user.id, {
        actor: { user },
        path: [],
        whose,
      });
    });
  }

  async complete(user: User | undefined): Promise<User | undefined> {
    if (!user) return undefined;
    const tenants: Record<string, unknown> = {};
    for (const [name, tenant] of this.maker.tenants.usual) tenants[name] = await tenant;
    const known = this.maker.scopes.identified(user);
    return this.members.size === 0 ? known : { ...tenants, ...known };
  }

  async tenant(name?: string): Promise<unknown> {
    const names = [...this.members.keys()];
    const member = this.members.get(name ?? (names.length === 1 ? names[0] : ''));
    if (member) return asFactory(() => this.maker.tenants.usualFor(member));
    throw new PurlinError(
      names.length === 0
        ? 'No model of this app has a @Tenant().'
        : `Name the tenant: ${names.join(' or ')}.`,
    );
  }

  anotherTenant(model: ModelMetadata): Promise<unknown> {
    return asFactory(() => this.maker.tenants.another(model));
  }
}
