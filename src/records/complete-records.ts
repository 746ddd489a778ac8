import type { DataSource, EntityManager } from 'typeorm';
import type { Field } from '../model/field.js';
import { joinKey } from '../model/key-text.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { memo } from '../support/memo.js';
import { readProperty, then, writeProperty, type Awaitable } from '../support/types.js';
import { RecordQuery } from './record-query.js';
import { batchesOf } from './sql.js';
import { TableMap } from './table-map.js';

/** Gives fetched records their lists, unless `shallow`, and then to TypeORM's after-load hooks. */
export function completeRecords(
  manager: EntityManager,
  model: ModelMetadata,
  records: object[],
  { shallow = false }: { shallow?: boolean } = {},
): Awaitable<void> {
  const { connection } = manager;
  const hasHooks = hasLoadListeners(connection) || connection.subscribers.some(({ afterLoad }) => afterLoad);
  const loading = shallow || model.listFields.length === 0 ? undefined : loadLists(manager, model, records);
  return hasHooks ? then(loading, () => broadcastLoad(manager, model, records)) : loading;
}

const hasLoadListeners = memo(({ entityMetadatas }: DataSource) =>
  entityMetadatas.some((entity) => entity.afterLoadListeners.length > 0),
);

async function broadcastLoad(manager: EntityManager, model: ModelMetadata, records: object[]): Promise<void> {
  const runner = manager.queryRunner ?? manager.connection.createQueryRunner();
  try {
    await runner.broadcaster.broadcast('Load', manager.connection.getMetadata(model.type), records);
  } finally {
    if (!manager.queryRunner) await runner.release();
  }
}

/** One query for each many-to-many field and each kind of owned row, however many records there are. */
async function loadLists(
  manager: EntityManager,
  model: ModelMetadata,
  records: readonly object[],
): Promise<void> {
  for (const field of model.listFields) {
    const lists = new Map<unknown, object[]>(records.map((record) => [model.keyOf(record), []]));
    for (const keys of batchesOf([...lists.keys()] as RecordKey[])) {
      for (const [key, item] of await fetchItems(manager, model, field, keys)) lists.get(key)?.push(item);
    }
    for (const record of records) writeProperty(record, field.name, lists.get(model.keyOf(record)));
  }
}

async function fetchItems(
  manager: EntityManager,
  model: ModelMetadata,
  field: Field,
  keys: readonly RecordKey[],
): Promise<[key: unknown, item: object][]> {
  const target = ModelMetadata.targetOf(field);
  const query = new RecordQuery(manager, target);
  if (field.kind === 'references') {
    const owner = TableMap.of(manager.connection, model);
    const linked = await query.sort(target.nameFields[0], 'ASC').linkedFrom(owner, field, keys);
    return linked.map(([key, item]) => [joinKey([key]), item]);
  }
  const parent = target.field(field.inverse as string);
  const rows = await query.whereIn(parent, keys).sort(undefined, 'ASC').records();
  await loadLists(manager, target, rows);
  return rows.map((row) => [model.keyOf(readProperty(row, parent.name) as object), row]);
}
