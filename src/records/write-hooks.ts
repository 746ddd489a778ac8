import type { DataSource, EntityManager } from 'typeorm';
import type { Write } from './store.js';

export interface DatabaseWrite extends Write {
  /** Of the write's transaction. */
  manager: EntityManager;
}

export type WriteListener = (write: DatabaseWrite) => Promise<void> | void;

const listeners = new WeakMap<DataSource, WriteListener[]>();

/** `listener` runs inside each write's transaction, which fails if it throws. See `UnitOfWork.afterCommit` too. */
export function onWrite(dataSource: DataSource, listener: WriteListener): void {
  listeners.set(dataSource, [...(listeners.get(dataSource) ?? []), listener]);
}

export async function announce(write: DatabaseWrite): Promise<void> {
  for (const listener of listeners.get(write.manager.connection) ?? []) await listener(write);
}
