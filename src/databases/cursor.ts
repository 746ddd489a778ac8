import type { DataSource } from 'typeorm';
import { databaseOf } from './databases.js';
import type { Row } from './statements.js';

const BATCH = 1000;

/** Runs a SELECT once, and hands its rows to `take` a batch at a time. `take` must not use the database. */
export async function readInBatches(
  dataSource: DataSource,
  statement: [sql: string, parameters: unknown[]],
  take: (rows: Row[]) => Promise<void>,
): Promise<void> {
  const connector = await databaseOf(dataSource).loadConnector();
  return connector.readInBatches(dataSource, statement, BATCH, take);
}
