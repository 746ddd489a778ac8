import type { DataSource, EntityManager, EntityMetadata } from 'typeorm';
import { SaveRefusedError } from '../records/refusals.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { onWrite } from '../records/write-hooks.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { StoredFile } from '../model/stored-file.js';
import { itemsOf } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import { filesBelow, hasFilesBelow } from './cascades.js';
import { FileLedger } from './file-ledger.js';
import type { FileSweeper } from './file-sweeper.js';

interface Swap {
  field: Field;
  /** As a form names it. */
  path: string;
  from?: string;
  to?: string;
}

/** Keeps the ledger in step with each write, and deletes what a write lets go once it has committed. */
export function trackFiles(dataSource: DataSource, sweeper: FileSweeper): void {
  const letGo = async (manager: EntityManager, ids: string[]): Promise<void> => {
    if (ids.length === 0) return;
    for (const id of ids) await new FileLedger(manager).letGo(id);
    UnitOfWork.of(dataSource).afterCommit(() => sweeper.discard(ids));
  };

  onWrite(dataSource, async ({ manager, model, before, after }) => {
    const swaps = swapsBetween(dataSource, model, before, after, '');
    for (const { field, path, to } of swaps) {
      if (to === undefined || (await new FileLedger(manager).hold(to))) continue;
      throw new SaveRefusedError([{ field: path, message: fileIsGone(field) }]);
    }
    await letGo(
      manager,
      swaps.flatMap(({ from }) => from ?? []),
    );
  });

  const cascading = new Set<EntityMetadata>(
    dataSource.entityMetadatas.filter((entity) => hasFilesBelow(entity)),
  );
  if (cascading.size === 0) return;
  dataSource.subscribers.push({
    async beforeRemove({ manager, metadata, entity }) {
      if (entity && cascading.has(metadata))
        await letGo(manager, await filesBelow(manager, metadata, entity));
    },
  });
}

export function fileIsGone({ label }: Field): string {
  return t('The file for {label} is no longer there. Choose it again.', { label: t(label) });
}

function swapsBetween(
  dataSource: DataSource,
  model: ModelMetadata,
  before: object | undefined,
  after: object | undefined,
  prefix: string,
): Swap[] {
  // A record that is only marked as deleted may come back.
  if (!after && dataSource.getMetadata(model.type).deleteDateColumn) return [];
  const valuesOf = ({ name }: Field): unknown[] =>
    [before, after].map((record) => record && readProperty(record, name));

  const own = model.storedFields
    .filter(({ kind }) => kind === 'file' || kind === 'image')
    .map((field) => {
      const [from, to] = valuesOf(field).map((file) => (file as StoredFile | undefined)?.id);
      return { field, path: prefix + field.name, from, to };
    });
  const inRows = model.listFields
    .filter(({ kind }) => kind === 'rows')
    .flatMap((field) => {
      const rowModel = ModelMetadata.targetOf(field);
      const [had, has] = valuesOf(field).map(
        (rows) => new Map(itemsOf(rows).map((row) => [rowModel.keyOf(row), row])),
      );
      return [...new Set([...has.keys(), ...had.keys()])].flatMap((key, index) =>
        swapsBetween(dataSource, rowModel, had.get(key), has.get(key), `${prefix}${field.name}[${index}].`),
      );
    });
  return [...own.filter(({ from, to }) => from !== to), ...inRows];
}
