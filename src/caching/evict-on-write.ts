import type { DataSource, EntityMetadata, QueryRunner } from 'typeorm';
import { onWrite } from '../records/write-hooks.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { readProperty, type Class } from '../support/types.js';
import type { CachedOutputs } from './cached-outputs.js';

/** Evicts a model's tag when one of its records is written: at once, or when the transaction commits. */
export function evictOnWrite(
  dataSource: DataSource,
  outputs: CachedOutputs,
  models: ReadonlySet<Class>,
): void {
  const pending = new WeakMap<QueryRunner, Set<Class>>();

  const evict = async (queryRunner: QueryRunner, changed: Class[]): Promise<void> => {
    const types = changed.filter((type) => models.has(type));
    if (!queryRunner.isTransactionActive) return outputs.evict(...types);
    pending.set(queryRunner, new Set([...(pending.get(queryRunner) ?? []), ...types]));
  };

  // A change to a record's links or owned rows leaves its own row alone, so TypeORM tells nothing of the record.
  onWrite(dataSource, ({ manager, model, before = {}, after = {} }) => {
    const lists = model.listFields.filter(
      (field) => !isSameValue(field, readProperty(before, field.name), readProperty(after, field.name)),
    );
    const owner = model.ownerField;
    // Without a runner of its own, the write is in a unit of work, whose runner this gives.
    return evict(manager.queryRunner ?? dataSource.createQueryRunner(), [
      model.type,
      ...lists.concat(owner ?? []).map((field) => ModelMetadata.targetOf(field).type),
    ]);
  });

  const written = ({
    metadata,
    queryRunner,
  }: {
    metadata: EntityMetadata;
    queryRunner: QueryRunner;
  }): Promise<void> => evict(queryRunner, typesIn(metadata));

  // A subscriber to every insert would take all the other models off the direct way of inserting.
  for (const metadata of dataSource.entityMetadatas) {
    if (typesIn(metadata).some((type) => models.has(type)))
      dataSource.subscribers.push({ listenTo: () => metadata.target, afterInsert: written });
  }
  dataSource.subscribers.push({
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

/** A row of a join table belongs to both of its ends. */
function typesIn(metadata: EntityMetadata): Class[] {
  const tables = metadata.isJunction
    ? metadata.foreignKeys.map((key) => key.referencedEntityMetadata)
    : [metadata];
  return tables.map(({ target }) => target as Class);
}
