import type { DataSource, EntityManager } from 'typeorm';

/** Well under what either database takes as the parameters of one statement. */
const BATCH = 5000;

/** Runs SQL with `:name` parameters on either database, inside the current unit of work if there is one. */
export function runSql<Row = never>(
  database: DataSource | EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  const { driver } = 'driver' in database ? database : database.connection;
  return database.query(...driver.escapeQueryWithParameters(sql, parameters));
}

export function batchesOf<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  );
}
