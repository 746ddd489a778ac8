import type { DataSource } from 'typeorm';

/** Runs SQL with `:name` parameters on either database, inside the current unit of work if there is one. */
export function runSql<Row = never>(
  dataSource: DataSource,
  sql: string,
  parameters: Record<string, unknown>,
): Promise<Row[]> {
  return dataSource.query(...dataSource.driver.escapeQueryWithParameters(sql, parameters));
}
