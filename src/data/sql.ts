import type { DataSource, Driver, EntityManager } from 'typeorm';
import { keepingRows, withBoundIntegers } from './sqlite-drivers.js';

/** Well under what either database takes as the parameters of one statement. */
const BATCH = 5000;

/** Runs SQL with `:name` parameters on either database, inside the current unit of work if there is one. */
export function runSql<Row = never>(
  database: DataSource | EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  const { driver } = 'driver' in database ? database : database.connection;
  const values = withBoundIntegers(driver, parameters);
  return database.query(...withPlaceholders(driver, keepingRows(driver, sql), values));
}

/** Turns `:name` parameters into the database's own. */
export function withPlaceholders(driver: Driver, sql: string, parameters: object): [string, unknown[]] {
  // TypeORM 0.3 requires the third argument, and TypeORM 1 has none.
  const escape: (sql: string, named: object, native: object) => [string, unknown[]] =
    driver.escapeQueryWithParameters.bind(driver);
  return escape(sql, parameters, {});
}

export function batchesOf<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  );
}
