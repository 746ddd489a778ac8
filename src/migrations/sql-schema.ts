import { createHash } from 'node:crypto';
import type { QueryRunner } from 'typeorm';
import { dialectOf } from '../data/dialect.js';
import { columnSql, quote, referenceSql } from './column-sql.js';
import type { ColumnDefinition, Schema } from './schema.js';

/** Carries out a migration's steps on a database. */
export class SqlSchema implements Schema {
  readonly dialect: Schema['dialect'];
  private readonly foreignKeys: string[] = [];

  constructor(private readonly runner: QueryRunner) {
    this.dialect = dialectOf(runner.connection).name;
  }

  async createTable(name: string, columns: Record<string, ColumnDefinition>): Promise<void> {
    const definitions = Object.entries(columns).map(([column, definition]) =>
      this.define(name, column, definition),
    );
    await this.runner.query(`CREATE TABLE ${quote(name)} (${definitions.join(', ')})`);
    for (const [column, definition] of Object.entries(columns)) await this.index(name, column, definition);
  }

  async dropTable(...names: string[]): Promise<void> {
    const batches = this.dialect === 'sqlite' ? names.map(quote) : [names.map(quote).join(', ')];
    for (const batch of batches) await this.runner.query(`DROP TABLE ${batch}`);
  }

  async addColumn(table: string, name: string, column: ColumnDefinition): Promise<void> {
    await this.runner.query(`ALTER TABLE ${quote(table)} ADD COLUMN ${this.define(table, name, column)}`);
    await this.index(table, name, column);
  }

  async dropColumn(table: string, name: string): Promise<void> {
    await this.runner.query(`DROP INDEX IF EXISTS ${indexName(table, [name])}`);
    await this.runner.query(`ALTER TABLE ${quote(table)} DROP COLUMN ${quote(name)}`);
  }

  async renameColumn(table: string, from: string, to: string): Promise<void> {
    await this.runner.query(`ALTER TABLE ${quote(table)} RENAME COLUMN ${quote(from)} TO ${quote(to)}`);
  }

  async addIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    const on = `${quote(table)} (${columns.map(quote).join(', ')})`;
    await this.runner.query(`CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${indexName(table, columns)} ON ${on}`);
  }

  async dropIndex(table: string, columns: string[]): Promise<void> {
    await this.runner.query(`DROP INDEX ${indexName(table, columns)}`);
  }

  query(sql: string, parameters: Record<string, unknown> = {}): Promise<unknown> {
    return this.runner.query(...this.runner.connection.driver.escapeQueryWithParameters(sql, parameters));
  }

  /** PostgreSQL's foreign keys are added last, so that one migration can create tables that refer to each other. */
  async finish(): Promise<void> {
    for (const sql of this.foreignKeys.splice(0)) await this.runner.query(sql);
  }

  private define(table: string, name: string, column: ColumnDefinition): string {
    const sql = columnSql(name, column, this.dialect);
    if (!column.references) return sql;
    const reference = referenceSql(column.references);
    if (this.dialect === 'sqlite') return `${sql} ${reference}`;
    this.foreignKeys.push(`ALTER TABLE ${quote(table)} ADD FOREIGN KEY (${quote(name)}) ${reference}`);
    return sql;
  }

  private async index(table: string, name: string, { unique, references }: ColumnDefinition): Promise<void> {
    if (unique || references) await this.addIndex(table, [name], { unique });
  }
}

/** The hash keeps names apart that PostgreSQL would cut to 63 bytes, or that read alike once joined. */
function indexName(table: string, columns: string[]): string {
  const parts = [table, ...columns];
  const hash = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);
  return quote(`${parts.join('_').replace(/\W/g, '').slice(0, 50)}_${hash}`);
}
