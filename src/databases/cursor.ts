import type { DataSource } from 'typeorm';
import { databaseOf } from './databases.js';
import { connectAgain, type Row } from './sqlite/drivers.js';

const BATCH = 1000;

/** Runs a SELECT once, and hands its rows to `take` a batch at a time. `take` must not use the database. */
export async function readInBatches(
  dataSource: DataSource,
  [sql, parameters]: [string, unknown[]],
  take: (rows: Row[]) => Promise<void>,
): Promise<void> {
  if (databaseOf(dataSource).name === 'postgres') {
    return dataSource.transaction(async (manager) => {
      await manager.query(`DECLARE purlin_rows NO SCROLL CURSOR FOR ${sql}`, parameters);
      const fetch = (): Promise<Row[]> => manager.query(`FETCH ${BATCH} FROM purlin_rows`);
      for (let rows = await fetch(); rows.length > 0; rows = await fetch()) await take(rows);
      await manager.query('CLOSE purlin_rows');
    });
  }
  if (dataSource.options.database === ':memory:') return take(await dataSource.query(sql, parameters));

  // A connection with an open cursor sees no later commit, so the one that all readers share will not do.
  const connection = await connectAgain(dataSource);
  try {
    for await (const rows of connection.batches(sql, parameters, BATCH)) await take(rows);
  } finally {
    await connection.close();
  }
}
