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
  const values = driver.options.type === 'better-sqlite3' ? withBoundIntegers(parameters) : parameters;
  return database.query(...driver.escapeQueryWithParameters(sql, values));
}

/** TypeORM writes a number into SQLite's SQL, which then has to be prepared anew for each key. A bigint is bound. */
function withBoundIntegers(parameters: Record<string, unknown>): Record<string, unknown> {
  const bound = { ...parameters };
  for (const name in bound)
    if (Number.isSafeInteger(bound[name])) bound[name] = BigInt(bound[name] as number);
  return bound;
}

export function batchesOf<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  );
}
