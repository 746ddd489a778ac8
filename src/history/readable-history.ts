import type { EntityManager } from 'typeorm';
import { declared } from '../model/access.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { holdsAny, restrictedActor } from '../records/access/declared.js';
import { mayReadField } from '../records/access/rights.js';
import { rolesSeeingAll, tenancyOf, tenantScopeOf, tenantsOf } from '../records/access/tenancy.js';
import type { Repositories } from '../records/repository.js';
import type { CurrentRequest } from '../support/current-request.js';
import { t } from '../support/translate.js';
import type { Change } from './changes.js';
import { entryBatchesOf, findEntries, type Entry, type EntryPage } from './history-table.js';
import { mayReadRowNames, RelatedNames } from './readable-names.js';

/** A record's history as the actor has it. A save that changed nothing which they may read did not happen. */
export class ReadableHistory {
  private readonly names: RelatedNames;

  constructor(
    private readonly manager: EntityManager,
    repositories: Repositories,
    private readonly model: ModelMetadata,
  ) {
    this.names = new RelatedNames(repositories, model);
  }

  /** As `findEntries`. */
  async page(record: object, wanted: { page: number; size: number }): Promise<EntryPage> {
    const { manager, model } = this;
    const actor = restrictedActor();
    if (!actor) return findEntries(manager, model, record, wanted);
    const { size } = wanted;
    const found = await this.newest(record, actor, wanted.page * size + 1);
    const page = Math.min(wanted.page, Math.max(1, Math.ceil(found.length / size)));
    return {
      entries: found.slice((page - 1) * size, page * size),
      page,
      hasOlder: found.length > page * size,
    };
  }

  private async newest(record: object, actor: CurrentRequest, count: number): Promise<Entry[]> {
    const found: Entry[] = [];
    for await (const batch of entryBatchesOf(this.manager, this.model, record)) {
      for (const entry of batch) {
        if (found.length === count || this.isHandedOver(entry)) return found;
        const changes = await this.readable(this.model, entry.changes, actor);
        if (entry.action === 'changed' && changes.length === 0) continue;
        found.push({ ...entry, changes, user: this.mayNameUser(entry, actor) ? entry.user : undefined });
      }
    }
    return found;
  }

  private async readable(
    model: ModelMetadata | undefined,
    changes: Change[],
    actor: CurrentRequest,
  ): Promise<Change[]> {
    const kept: Change[] = [];
    for (const change of changes) {
      const field = model?.findField(change.field);
      const isReadable =
        model && field
          ? mayReadField(model, field)
          : (change.readers ?? []).every((roles) => holdsAny(actor.user, roles));
      if (!isReadable) continue;
      const target = field?.target && ModelMetadata.targetOf(field);
      const shown = change.rows
        ? await this.withReadableRows(change, target, actor)
        : await this.names.in(change, target);
      if (shown) kept.push(shown);
    }
    return kept;
  }

  private async withReadableRows(
    change: Change,
    model: ModelMetadata | undefined,
    actor: CurrentRequest,
  ): Promise<Change | undefined> {
    const rows: Change['rows'] = [];
    for (const row of change.rows ?? []) {
      const changes = await this.readable(model, row.changes, actor);
      if (row.action === 'changed' && changes.length === 0) continue;
      const name = model && mayReadRowNames(this.model, model) ? row.name : t(model?.label ?? change.label);
      rows.push({ ...row, name, changes });
    }
    return rows.length > 0 ? { ...change, rows } : undefined;
  }

  /** What happened while the record was another tenant's stays theirs. */
  private isHandedOver({ action, changes }: Entry): boolean {
    const { model } = this;
    const tenant = tenancyOf(model)?.field;
    return (
      action === 'changed' &&
      changes.some(({ field }) => field === tenant?.name) &&
      tenantScopeOf(model) !== undefined
    );
  }

  /** A record that all tenants share is changed by the users of any. */
  private mayNameUser({ user, tenants }: Entry, actor: CurrentRequest): boolean {
    if (declared.tenantProperties.length === 0 || tenancyOf(this.model)) return true;
    if (holdsAny(actor.user, rolesSeeingAll())) return true;
    if (!tenants) return actor.user !== undefined && user?.id === String(actor.user.id);
    const own = tenantsOf(actor);
    return Object.entries(tenants).every(([name, key]) => String(key) === String(own[name]));
  }
}
