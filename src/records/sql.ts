import type { DataSource, Driver, EntityManager } from 'typeorm';
import type { Awaitable } from '../support/types.js';
import { databaseOf } from '../databases/databases.js';
import type { QuickReads } from '../databases/statements.js';
import { Units } from '../databases/transactions/units.js';

/** Well under what any database takes as the parameters of one statement. */
const BATCH = 5000;

/** Runs SQL with `:name` parameters on any database, inside the current unit of work if there is one. */
export async function runSql<Row = never>(
  database: DataSource | EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  const manager = 'driver' in database ? database.manager : database;
  const rows = sql.startsWith('SELECT ') && quickReadsFor(manager)?.rows<Row>(sql, parameters, false);
  return rows || manager.query(...forDriver(manager, sql, parameters));
}

/**
 * As `runSql`, with each row as a list of its values. The columns need distinct names that are not numbers.
 * A transaction outlives its failure; but for one of Purlin's own writes, only if `mayFail` says so.
 */
export function selectLists(
  manager: EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
  mayFail = false,
): Awaitable<unknown[][]> {
  const lists = quickReadsFor(manager)?.rows<unknown[]>(sql, parameters, true);
  if (lists) return lists;
  const units = Units.of(manager.connection);
  const runner = manager.queryRunner ?? units.runner;
  const statement = forDriver(manager, sql, parameters);
  const rows =
    runner && (mayFail || units.level?.runBy !== 'purlin')
      ? units.attempt(runner, ...statement)
      : manager.query(...statement);
  return rows.then((found) => (found as object[]).map(Object.values));
}

function quickReadsFor({ connection, queryRunner }: EntityManager): QuickReads | undefined {
  return databaseOf(connection).statements.quickReads?.(
    connection,
    queryRunner ?? Units.of(connection).runner,
  );
}

function forDriver(
  { connection }: EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): [string, unknown[]] {
  const { driver } = connection;
  const { keepingRows, bindable } = databaseOf(connection).statements;
  return withPlaceholders(
    driver,
    keepingRows?.(driver, sql) ?? sql,
    bindable?.(driver, parameters) ?? parameters,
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
