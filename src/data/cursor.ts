import type { DataSource } from 'typeorm';
import { dialectOf } from './dialect.js';
import type { Row } from './record-shape.js';

/** The parts of better-sqlite3 and of TypeORM's driver for it that are used here. */
interface SqliteDriver {
  createDatabaseConnection(): Promise<{
    prepare(sql: string): { iterate(...parameters: unknown[]): Iterable<Row> };
    close(): unknown;
  }>;
}

const BATCH = 1000;

/** Runs a SELECT once, and hands its rows to `take` a batch at a time. `take` must not use the database. */
export async function readInBatches(
  dataSource: DataSource,
  [sql, parameters]: [string, unknown[]],
  take: (rows: Row[]) => Promise<void>,
): Promise<void> {
  if (dialectOf(dataSource).name === 'postgres') {
    return dataSource.transaction(async (manager) => {
      await manager.query(`DECLARE purlin_rows NO SCROLL CURSOR FOR ${sql}`, parameters);
      const fetch = (): Promise<Row[]> => manager.query(`FETCH ${BATCH} FROM purlin_rows`);
      for (let rows = await fetch(); rows.length > 0; rows = await fetch()) await take(rows);
      await manager.query('CLOSE purlin_rows');
    });
  }
  const { type, database } = dataSource.options;
  if (type !== 'better-sqlite3' || database === ':memory:')
    return take(await dataSource.query(sql, parameters));

  // A connection with an open cursor sees no later commit, so the one that all readers share will not do.
  const connection = await (dataSource.driver as unknown as SqliteDriver).createDatabaseConnection();
  try {
    const rows: Row[] = [];
    for (const row of connection.prepare(sql).iterate(...parameters)) {
      if (rows.push(row) === BATCH) await take(rows.splice(0));
    }
    await take(rows);
  } finally {
    connection.close();
  }
}
