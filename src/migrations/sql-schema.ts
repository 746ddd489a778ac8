import { createHash } from 'node:crypto';
import type { QueryRunner } from 'typeorm';
import { dialectOf } from '../data/dialect.js';
import { definitionsSql, foreignKeySql, quote } from './column-sql.js';
import type { ColumnDefinition, Schema, TableRules } from './schema.js';
import { tableOf } from './table.js';

/** Carries out a migration's steps on a database. */
export class SqlSchema implements Schema {
  readonly dialect: Schema['dialect'];
  private readonly foreignKeys: string[] = [];

  constructor(private readonly runner: QueryRunner) {
    this.dialect = dialectOf(runner.connection).name;
  }

  async createTable(
    name: string,
    columns: Record<string, ColumnDefinition>,
    rules?: TableRules,
  ): Promise<void> {
    const table = tableOf(columns, rules);
    const definitions = definitionsSql(table, this.dialect);
    for (const key of table.foreignKeys) {
      if (this.dialect === 'sqlite') definitions.push(foreignKeySql(key));
      else this.foreignKeys.push(`ALTER TABLE ${quote(name)} ADD ${foreignKeySql(key)}`);
    }
    await this.runner.query(`CREATE TABLE ${quote(name)} (${definitions.join(', ')})`);
    for (const columns of table.unique) await this.addIndex(name, columns, { unique: true });
    for (const columns of table.indexes) await this.addIndex(name, columns);
  }

  async dropTable(...names: string[]): Promise<void> {
    const batches = this.dialect === 'sqlite' ? names.map(quote) : [names.map(quote).join(', ')];
    for (const batch of batches) await this.runner.query(`DROP TABLE ${batch}`);
  }

  async addIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    const on = `${quote(table)} (${columns.map(quote).join(', ')})`;
    await this.runner.query(`CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${indexName(table, columns)} ON ${on}`);
  }

  query(sql: string, parameters: Record<string, unknown> = {}): Promise<unknown> {
    return this.runner.query(...this.runner.connection.driver.escapeQueryWithParameters(sql, parameters));
  }

  /** PostgreSQL's foreign keys are added last, so that one migration can create tables that refer to each other. */
  async finish(): Promise<void> {
    for (const sql of this.foreignKeys.splice(0)) await this.runner.query(sql);
  }
}

/** The hash keeps names apart that PostgreSQL would cut to 63 bytes, or that read alike once joined. */
function indexName(table: string, columns: string[]): string {
  const parts = [table, ...columns];
  const hash = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);
  return quote(`${parts.join('_').replace(/\W/g, '').slice(0, 50)}_${hash}`);
}
