import type { DataSource, EntityManager } from 'typeorm';
import type { ModelMetadata } from '../model/model-metadata.js';

/** One record that a repository added, changed or removed. Its owned rows are in it, and have no write of their own. */
export interface Write {
  /** Of the write's transaction. */
  manager: EntityManager;
  model: ModelMetadata;
  /** As it was stored; absent for a new record. */
  before?: object;
  /** As it is stored now; absent for a removed one. */
  after?: object;
}

export type WriteListener = (write: Write) => Promise<void> | void;

const listeners = new WeakMap<DataSource, WriteListener[]>();

/** `listener` runs inside each write's transaction, which fails if it throws. See `UnitOfWork.afterCommit` too. */
export function onWrite(dataSource: DataSource, listener: WriteListener): void {
  listeners.set(dataSource, [...(listeners.get(dataSource) ?? []), listener]);
}

export async function announce(write: Write): Promise<void> {
  for (const listener of listeners.get(write.manager.connection) ?? []) await listener(write);
}
