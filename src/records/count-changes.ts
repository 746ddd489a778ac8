import type { DataSource, EntityManager } from 'typeorm';
import { withPlaceholders } from './sql.js';

/** As `runSql`, for a statement that writes. Gives the number of rows that it changed. */
export async function countChanges(
  database: DataSource | EntityManager,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<number> {
  const { connection, queryRunner } = 'driver' in database ? database.manager : database;
  const [text, values] = withPlaceholders(connection.driver, sql, parameters);
  const runner = queryRunner ?? connection.createQueryRunner();
  try {
    return (await runner.query(text, values, true)).affected ?? 0;
  } finally {
    if (!queryRunner) await runner.release();
  }
}
