import type { DataSource, EntityMetadata, QueryRunner } from 'typeorm';
import type { Class } from '../support/types.js';
import type { CachedOutputs } from './cached-outputs.js';

/** Evicts a model's tag when TypeORM writes one of its rows: at once, or when the transaction commits. */
export function evictOnWrite(
  dataSource: DataSource,
  outputs: CachedOutputs,
  models: ReadonlySet<Class>,
): void {
  const pending = new WeakMap<QueryRunner, Set<Class>>();

  const written = async ({
    metadata,
    queryRunner,
  }: {
    metadata: EntityMetadata;
    queryRunner: QueryRunner;
  }): Promise<void> => {
    // A row of a join table belongs to both of its ends.
    const tables = metadata.isJunction
      ? metadata.foreignKeys.map((key) => key.referencedEntityMetadata)
      : [metadata];
    const types = tables.map(({ target }) => target as Class).filter((type) => models.has(type));
    if (!queryRunner.isTransactionActive) return outputs.evict(...types);
    pending.set(queryRunner, new Set([...(pending.get(queryRunner) ?? []), ...types]));
  };

  dataSource.subscribers.push({
    afterInsert: written,
    afterUpdate: written,
    afterRemove: written,
    afterSoftRemove: written,
    afterRecover: written,
    async afterTransactionCommit({ queryRunner }) {
      // It is called for a savepoint too.
      if (queryRunner.isTransactionActive) return;
      const types = pending.get(queryRunner) ?? [];
      pending.delete(queryRunner);
      await outputs.evict(...types);
    },
  });
}
