import type { DataSource, Driver, EntityManager } from 'typeorm';
import type { Awaitable } from '../support/types.js';
import type { DirectReads } from '../databases/sqlite/direct-reads.js';
import { keepingRows, withBoundIntegers } from '../databases/sqlite/drivers.js';
import { directReadsOf } from '../databases/sqlite/isolation.js';
import { UnitOfWork } from './unit-of-work.js';

/** Well under what either database takes as the parameters of one statement. */
const BATCH = 5000;

/** Runs SQL with `:name` parameters on either database, inside the current unit of work if there is one. */
export async function runSql<Row = never>(
  database: DataSource | EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  const manager = 'driver' in database ? database.manager : database;
  const rows = sql.startsWith('SELECT ') && directReadsFor(manager)?.rows<Row>(sql, parameters, false);
  return rows || throughTypeOrm(manager, sql, parameters);
}

/** As `runSql`, with each row as a list of its values. The columns need distinct names that are not numbers. */
export function selectLists(
  manager: EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Awaitable<unknown[][]> {
  return (
    directReadsFor(manager)?.rows(sql, parameters, true) ??
    throughTypeOrm<object>(manager, sql, parameters).then((rows) => rows.map(Object.values))
  );
}

function directReadsFor({ connection, queryRunner }: EntityManager): DirectReads | undefined {
  return directReadsOf(connection, queryRunner ?? UnitOfWork.of(connection).runner);
}

function throughTypeOrm<Row>(
  manager: EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  const { driver } = manager.connection;
  return manager.query(
    ...withPlaceholders(driver, keepingRows(driver, sql), withBoundIntegers(driver, parameters)),
  );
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
