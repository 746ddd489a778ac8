import type { DataSource } from 'typeorm';

/** As `runSql`, for a statement that writes. Gives the number of rows that it changed. */
export async function countChanges(
  dataSource: DataSource,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<number> {
  const [text, values] = dataSource.driver.escapeQueryWithParameters(sql, parameters);
  const runner = dataSource.createQueryRunner();
  try {
    return (await runner.query(text, values, true)).affected ?? 0;
  } finally {
    await runner.release();
  }
}
