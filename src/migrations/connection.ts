import type { QueryRunner } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import { withPlaceholders } from '../records/sql.js';
import { keepingRows } from '../databases/sqlite/drivers.js';
import { quote } from './column-sql.js';
import type { DialectName } from './schema.js';

/** The one connection on which a migration runs. */
export class Connection {
  readonly dialect: DialectName;

  constructor(private readonly runner: QueryRunner) {
    this.dialect = databaseOf(runner.connection).name;
  }

  /** With the database's own placeholders, so that a colon in a name is left alone. */
  async run<Row = never>(sql: string, ...parameters: unknown[]): Promise<Row[]> {
    return (await this.runner.query(sql, parameters, true)).records as Row[];
  }

  /** With a `:name` for each parameter. */
  async runNamed<Row>(
    sql: string,
    parameters: Record<string, unknown>,
  ): Promise<{ rows: Row[]; changed: number }> {
    const { driver } = this.runner.connection;
    const [text, values] = withPlaceholders(driver, keepingRows(driver, sql), parameters);
    const { records, affected } = await this.runner.query(text, values, true);
    const writes = !/^\s*SELECT\b/i.test(sql) && /\b(INSERT|UPDATE|DELETE|REPLACE|MERGE)\b/i.test(sql);
    const rows = records as Row[];
    if (!writes) return { rows, changed: 0 };
    return {
      rows,
      changed: affected ?? (this.dialect === 'sqlite' ? await this.lastChanges() : rows.length),
    };
  }

  placeholder(index: number): string {
    return this.runner.connection.driver.createParameter('', index);
  }

  async count(table: string, condition = '1 = 1'): Promise<number> {
    const sql = `SELECT COUNT(*) AS total FROM ${quote(table)} WHERE ${condition}`;
    const [{ total }] = await this.run<{ total: number | string }>(sql);
    return Number(total);
  }

  /** On SQLite, TypeORM counts only for the statements that it takes for writes. */
  private async lastChanges(): Promise<number> {
    const [{ total }] = await this.run<{ total: number }>('SELECT changes() AS total');
    return total;
  }
}
