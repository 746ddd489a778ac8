import type { DataSource } from 'typeorm';
import { declared } from '../model/access.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { relatedKey } from '../model/values.js';
import { keyOfTenant, standingIn, tenancyOf } from '../records/access/tenancy.js';
import { withOwnedModels } from '../records/rules/ruled-models.js';
import type { Write } from '../records/store.js';
import { memo } from '../support/memo.js';
import { isMissing, readProperty } from '../support/types.js';
import type { Topic } from './changes.js';

/** All the sign-ins of one account. */
export function accountTopic(id: string | number): Topic {
  return ['account', String(id)];
}

/** One sign-in, by the digest of its token. */
export function ticketTopic(digest: string): Topic {
  return ['ticket', digest];
}

const ownerFieldOf = memo((model: ModelMetadata) => model.ownerField);

/** Names records as every process of the app does: by their table, since two models may have one name. */
export class Topics {
  constructor(private readonly dataSource: DataSource) {}

  /** Without a key, any record of the model. */
  record(model: ModelMetadata, key?: RecordKey): Topic {
    return [`keys of ${this.tableOf(model)}`, key?.toString()];
  }

  /** Any record of the model that the actor's tenant has. */
  list(model: ModelMetadata): Topic {
    const tenancy = tenancyOf(model);
    const standing = tenancy && standingIn(tenancy);
    return this.tenant(model, standing?.seesAll ? undefined : standing?.tenant);
  }

  ofWrite({ model, before, after }: Write): Topic[] {
    const topics = [before, after].flatMap((record) => (record ? this.ofRecord(model, record) : []));
    if (before && declared.accounts.has(model.type)) topics.push(accountTopic(model.keyOf(before)));
    return topics;
  }

  private ofRecord(model: ModelMetadata, record: object): Topic[] {
    const tenancy = tenancyOf(model);
    const tenant = tenancy && keyOfTenant(tenancy.name, readProperty(record, tenancy.path));
    const own = [this.record(model, model.keyOf(record)), this.tenant(model, tenant)];
    // Owned rows have no write of their own.
    for (const rows of withOwnedModels(model).slice(1))
      own.push(this.record(rows), this.tenant(rows, tenant));
    const reference = ownerFieldOf(model);
    if (!reference) return own;
    const [owner, held] = [ModelMetadata.targetOf(reference), readProperty(record, reference.name)];
    if (typeof held === 'object' && held) return [...own, ...this.ofRecord(owner, held)];
    const key = isMissing(held) ? undefined : (relatedKey(reference, held) as RecordKey);
    return [...own, this.record(owner, key), this.tenant(owner)];
  }

  private tenant(model: ModelMetadata, tenant?: RecordKey): Topic {
    return [`tenants of ${this.tableOf(model)}`, tenant?.toString()];
  }

  private tableOf({ type }: ModelMetadata): string {
    return this.dataSource.hasMetadata(type) ? this.dataSource.getMetadata(type).tablePath : type.name;
  }
}
