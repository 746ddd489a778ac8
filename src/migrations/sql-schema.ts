import { PurlinError } from '../support/errors.js';
import { quote } from '../databases/quote.js';
import { defaultSql, emptySelectSql, literal, shapeOf, sqlFor } from '../databases/schema/column-sql.js';
import type { MigrationConnection } from './connection.js';
import { convertValues } from './convert-values.js';
import type { ColumnChange, Engine, StoredColumn } from '../databases/schema/engine.js';
import { changeHistory } from './change-history.js';
import { copyFromJoinTable, copyToJoinTable, type Reference } from './move-links.js';
import { releaseFiles } from './release-files.js';
import { rewriteFor } from './rewrite-values.js';
import { createIndex } from './indexes.js';
import {
  addGroupOrderIndex,
  addOrderIndex,
  dropGroupOrderIndex,
  dropOrderIndex,
  dropOrderIndexesOver,
} from './order-index.js';
import { provideReferred } from './referred-row.js';
import type {
  ChangeableRules,
  ChangeOptions,
  ColumnDefinition,
  ColumnShape,
  ColumnType,
  DialectName,
  Fill,
  HistoryChange,
  JoinTable,
  Schema,
  Sql,
  TableRules,
} from './schema.js';
import {
  describeType,
  hasList,
  holdsAll,
  rulesOf,
  sameList,
  sameType,
  tableOf,
} from '../databases/schema/table.js';

/** Something that a step did to the rows. */
export interface DataChange {
  /** Such as "drops 12 values in products.sku". */
  description: string;
  losesData: boolean;
}

/** Carries out a migration's steps on a database, refusing those that would damage a value. */
export class SqlSchema implements Schema {
  readonly dialect: DialectName;
  readonly isReplay = false;
  readonly changes: DataChange[] = [];

  constructor(
    private readonly db: MigrationConnection,
    private readonly engine: Engine,
  ) {
    this.dialect = db.database.name;
  }

  async createTable(
    name: string,
    columns: Record<string, ColumnDefinition>,
    rules?: TableRules,
  ): Promise<void> {
    const table = tableOf(columns, rules);
    await this.engine.createTable(name, table);
    await this.addIndexes(name, table);
  }

  async adoptTable(
    name: string,
    columns: Record<string, ColumnDefinition>,
    rules?: TableRules,
  ): Promise<void> {
    if (!(await this.db.exists(name))) return this.createTable(name, columns, rules);
    for (const column of Object.keys(columns)) await this.column(name, column);
  }

  async adoptView(name: string, select: Sql, columns?: Record<string, ColumnType>): Promise<void> {
    const sql = sqlFor(select, this.db.database) ?? (columns && emptySelectSql(columns, this.db.database));
    if (sql && !(await this.db.exists(name))) await this.db.run(`CREATE VIEW ${quote(name)} AS ${sql}`);
  }

  async renameTable(from: string, to: string): Promise<void> {
    await this.prepare(from);
    await this.engine.renameTable(from, to);
    await this.db.runNamed('UPDATE purlin_history SET table_name = :to WHERE table_name = :from', {
      from,
      to,
    });
  }

  async dropTable(...names: string[]): Promise<void> {
    for (const name of names) {
      await this.prepare(name);
      this.report(await this.db.count(name), 'row', (rows) => `drops ${name} with its ${rows}`, true);
    }
    await this.engine.dropTables(names);
  }

  async addColumn(
    table: string,
    name: string,
    definition: ColumnDefinition,
    { fill, mustExist, create }: Fill = {},
  ): Promise<void> {
    if (definition.primary) throw new PurlinError(`${table}.${name} cannot be added to the table's key.`);
    await this.engine.lock(table);
    const rows = await this.db.count(table);
    const filler = this.filler(`${table}.${name}`, definition, fill, rows);
    const rules = tableOf({ [name]: definition });
    const [key] = rules.foreignKeys;
    if (key && mustExist && fill !== undefined && rows > 0) {
      const added = await provideReferred(this.db, this.engine, table, key, { fill, create });
      this.report(added, 'row', (some) => `adds ${some} to ${key.references.table}`);
    }
    await this.engine.addColumn(table, name, definition, fill === undefined ? undefined : filler);
    await this.addRules(table, rules);
  }

  async changeColumn(
    table: string,
    name: string,
    to: ColumnShape,
    options: ChangeOptions = {},
  ): Promise<void> {
    const { fill } = options;
    await this.prepare(table);
    const column = await this.column(table, name);
    const empty =
      to.nullable && fill === undefined ? 0 : await this.db.count(table, `${quote(name)} IS NULL`);
    const filler = empty > 0 ? this.filler(`${table}.${name}`, to, fill, empty) : undefined;
    const type = await this.convert(table, column, to, options);
    const wasOrdered = type === 'converted' && (await dropOrderIndex(this.db, this.engine, table, name));
    await this.engine.changeColumn(table, { column, to, type, fill: filler });
    if (wasOrdered) await addOrderIndex(this.db, this.engine, table, name);
    if (type === 'converted') await this.db.run('DROP TABLE purlin_values');
  }

  async renameColumn(table: string, from: string, to: string): Promise<void> {
    await this.prepare(table);
    await this.column(table, from);
    await this.db.run(`ALTER TABLE ${quote(table)} RENAME COLUMN ${quote(from)} TO ${quote(to)}`);
  }

  async dropColumn(table: string, name: string): Promise<void> {
    await this.prepare(table);
    const { primary, fallback } = await this.column(table, name);
    if (primary) throw new PurlinError(`${table}.${name} cannot be dropped: it is part of the table's key.`);
    const values = await this.db.count(table, `${quote(name)} IS NOT NULL`);
    // A constant default would come back with the column.
    const restorable = /^('|-?\d|true$|false$)/.test(fallback ?? '');
    const lost = restorable
      ? await this.db.count(table, `CAST(${quote(name)} AS text) <> CAST(${fallback} AS text)`)
      : values;
    this.report(values, 'value', (some) => `drops ${table}.${name} with its ${some}`, lost > 0);
    await dropOrderIndexesOver(this.db, this.engine, table, name);
    await this.engine.dropColumn(table, name);
  }

  async addRules(table: string, rules: ChangeableRules): Promise<void> {
    await this.addIndexes(table, rules);
    for (const key of rules.foreignKeys ?? []) await this.engine.addForeignKey(table, key);
  }

  async dropRules(table: string, rules: ChangeableRules): Promise<void> {
    await this.prepare(table);
    const { foreignKeys, unique, indexes } = rulesOf(rules);
    for (const key of foreignKeys) {
      if (!(await this.engine.dropForeignKey(table, key))) throw missing(table, 'foreign key', key.columns);
    }
    for (const columns of unique) await this.dropIndex(table, columns, { unique: true });
    for (const columns of indexes) await this.dropIndex(table, columns);
  }

  async addCheck(table: string, name: string, condition: string): Promise<void> {
    // Plain SQL may have made it already.
    await this.dropCheck(table, name);
    const breaking = await this.db.count(table, `NOT (${condition})`);
    if (breaking > 0) {
      throw new PurlinError(
        `The check ${name} does not hold for ${counted(breaking, 'row')} of ${table}. ` +
          'Correct such rows first, by hand or with a schema.query() before this step.',
      );
    }
    await this.engine.addCheck(table, name, condition);
  }

  async dropCheck(table: string, name: string): Promise<void> {
    await this.prepare(table);
    await this.engine.dropCheck(table, name);
  }

  async moveToJoinTable(table: string, column: string, join: JoinTable): Promise<void> {
    await copyToJoinTable(this.db, await this.reference(table, column, join), join);
    const links = await this.db.count(join.table);
    this.report(links, 'link', (some) => `moves ${some} from ${table}.${column} to ${join.table}`);
    await dropOrderIndexesOver(this.db, this.engine, table, column);
    await this.engine.dropColumn(table, column);
  }

  async moveFromJoinTable(table: string, column: string, join: JoinTable): Promise<void> {
    await copyFromJoinTable(this.db, await this.reference(table, column, join), join);
    const links = await this.db.count(join.table);
    this.report(links, 'link', (some) => `moves ${some} from ${join.table} to ${table}.${column}`);
    await this.engine.dropTables([join.table]);
  }

  async changeHistory(table: string, change: HistoryChange): Promise<void> {
    await this.prepare(table);
    const rewritten = await changeHistory(this.db, table, (await this.keyOf(table)).length, change);
    this.report(rewritten, 'change', (some) => `rewrites ${some} in the history of ${table}`);
  }

  async releaseFiles(table: string, column: string): Promise<void> {
    await this.prepare(table);
    const files = await releaseFiles(this.db, table, column);
    this.report(files, 'file', (some) => `lets go of ${some} in ${table}.${column}`);
  }

  async addIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    await createIndex(this.db, table, columns, unique);
    if (columns.length === 1) await addOrderIndex(this.db, this.engine, table, columns[0]);
  }

  async dropIndex(table: string, columns: string[], { unique = false } = {}): Promise<void> {
    if (columns.length === 1) await dropOrderIndex(this.db, this.engine, table, columns[0]);
    else if (!unique && (await dropGroupOrderIndex(this.db, this.engine, table, columns))) return;
    if (await this.engine.dropIndex(table, columns, unique)) return;
    throw missing(table, unique ? 'unique rule' : 'plain index', columns);
  }

  async query<Row = unknown>(sql: string, parameters: Record<string, unknown> = {}): Promise<Row[]> {
    await this.engine.settle();
    const { rows, changed } = await this.db.runNamed<Row>(sql, parameters);
    this.report(changed, 'row', (some) => `changes ${some} with: ${sql.trim().replace(/\s+/g, ' ')}`);
    return rows;
  }

  private async prepare(table: string): Promise<void> {
    if (!(await this.db.exists(table))) throw new PurlinError(`There is no table ${table}.`);
    await this.engine.settle();
    await this.engine.lock(table);
  }

  private async column(table: string, name: string): Promise<StoredColumn> {
    const column = (await this.engine.columnsOf(table)).find((other) => other.name === name);
    if (column) return column;
    throw new PurlinError(`The table ${table} has no column ${name}.`);
  }

  private async keyOf(table: string): Promise<string[]> {
    return (await this.engine.columnsOf(table)).filter(({ primary }) => primary).map(({ name }) => name);
  }

  private async reference(table: string, column: string, join: JoinTable): Promise<Reference> {
    for (const each of [table, join.table]) await this.prepare(each);
    await this.column(table, column);
    const key = await this.keyOf(table);
    if (key.length !== 1) throw new PurlinError(`${table} needs a key of one column to have a join table.`);
    return { table, key: key[0], column };
  }

  private async addIndexes(table: string, rules: ChangeableRules): Promise<void> {
    const { unique, indexes, foreignKeys } = rulesOf(rules);
    for (const columns of unique) await this.addIndex(table, columns, { unique: true });
    for (const columns of indexes) {
      // A reference sorts by the related record's name, so its column needs no index for that.
      const isReference = foreignKeys.some((key) => sameList(key.columns, columns));
      if (columns.length > 1 && hasList(unique, columns)) await addGroupOrderIndex(this.db, table, columns);
      else if (isReference) await createIndex(this.db, table, columns, false);
      else await this.addIndex(table, columns);
    }
  }

  /** The SQL for the `rows` that have no value. */
  private filler(place: string, column: ColumnShape, fill: Fill['fill'], rows: number): string | undefined {
    const sql =
      fill === undefined ? defaultSql(column, this.db.database) : literal(fill, column, this.db.database);
    if (sql !== undefined) this.report(rows, 'row', (some) => `sets ${place} to ${sql} in ${some}`);
    if (sql !== undefined || column.nullable || rows === 0) return sql;
    throw new PurlinError(
      `${place} is required, so it needs a default for the ${counted(rows, 'row')} without a value. ` +
        "Give this step a last argument such as { fill: 'a value' }, or make the column nullable.",
    );
  }

  private async convert(
    table: string,
    column: StoredColumn,
    to: ColumnShape,
    options: ChangeOptions,
  ): Promise<ColumnChange['type']> {
    const from: ColumnShape = options.fromList ? { type: 'list' } : shapeOf(column.declared);
    const place = `${table}.${column.name}`;
    const rewrite = await rewriteFor(place, from, to, options);
    const fits = sameType(from, to) ? 'same' : to.type === 'text' && holdsAll(from, to) && 'wider';
    if (fits && !rewrite) return fits;

    await this.engine.listValues(table, column);
    const examples = await convertValues(this.db, place, from, to, rewrite);
    if (fits && examples.length === 0) {
      await this.db.run('DROP TABLE purlin_values');
      return fits;
    }
    const values = await this.db.count(table, `${quote(column.name)} IS NOT NULL`);
    const such = examples.length > 0 ? `, such as ${examples.join(', ')}` : '';
    this.report(values, 'value', (some) =>
      fits
        ? `rewrites values in ${place}${such}`
        : `converts ${some} in ${place} to ${describeType(to)}${such}`,
    );
    return 'converted';
  }

  private report(count: number, noun: string, describe: (some: string) => string, losesData = false): void {
    if (count > 0) this.changes.push({ description: describe(counted(count, noun)), losesData });
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function missing(table: string, rule: string, columns: string[]): PurlinError {
  return new PurlinError(`The table ${table} has no ${rule} over ${columns.join(' and ')}.`);
}
