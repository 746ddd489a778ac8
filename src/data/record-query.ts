import type { EntityManager } from 'typeorm';
import { DIGITS_IN_A_DOUBLE } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { joinKey } from '../model/key-text.js';
import { kinds } from '../model/kinds.js';
import type { ModelMetadata, RecordKey } from '../model/model-metadata.js';
import { storedValue } from '../model/values.js';
import { isMissing } from '../support/types.js';
import { readInBatches } from './cursor.js';
import {
  dialectOf,
  isUnreadableText,
  plainComparison,
  type Dialect,
  type Direction,
  type SortTerm,
} from './dialect.js';
import type { Range } from './page.js';
import { RecentTotals } from './recent-totals.js';
import { RecordShape, ROOT, type Row } from './record-shape.js';
import { runSql, withPlaceholders } from './sql.js';
import { TableMap, type Column } from './table-map.js';

const NOTHING = '1 = 0';

/** A column of the model's own table or of a joined one. */
interface Source {
  alias: string;
  sql: string;
  field: Field;
  column: Column;
}

/**
 * One SELECT over a model's table. It joins references only, so each record is exactly one row
 * and the database can page it. Names come from the mapping and values go in as parameters.
 */
export class RecordQuery<T extends object> {
  private readonly map: TableMap;
  private readonly shape: RecordShape;
  private readonly dialect: Dialect;
  private readonly conditions: string[] = [];
  private readonly order: (Source & { direction: Direction; isNullable: boolean })[] = [];
  private readonly parameters: unknown[] = [];
  /** The joins that the conditions need, and so a count. */
  private readonly searched = new Set<string>();
  private nulls = '';
  private suffix = '';

  constructor(
    private readonly manager: EntityManager,
    private readonly model: ModelMetadata<T>,
  ) {
    this.map = TableMap.of(manager.connection, model);
    this.shape = RecordShape.of(this.map);
    this.dialect = dialectOf(manager.connection);
    const { deleteDateColumn } = this.map.entity;
    if (deleteDateColumn) this.conditions.push(`${this.map.sql(ROOT, deleteDateColumn)} IS NULL`);
  }

  /** The field has this value; or, for a field that holds several, has it among them. */
  where(field: Field, value: unknown): this {
    if (field.target && field.kind !== 'reference') return this.linkedWith(field, value);
    const [{ sql }] = this.own(field);
    if (isMissing(value)) return this.and(`${sql} IS NULL`);
    if (field.kind !== 'choices' || Array.isArray(value)) return this.whereIn(field, [value]);
    const listed = `replace(replace(${sql}, '[', ','), ']', ',')`;
    const item = JSON.stringify([value]).replace(/[[\]]/g, ',');
    return this.and(`replace(${listed}, ${this.parameter(item)}, '') <> ${listed}`);
  }

  whereIn(field: Field, values: readonly unknown[]): this {
    return this.among(
      this.map.columnsOf(field),
      values.map((value) => this.map.parametersFor(field, value)),
    );
  }

  whereKeys(keys: readonly RecordKey[]): this {
    return this.among(
      this.map.keyColumns,
      keys.map((key) => this.map.keyParameters(key)),
    );
  }

  between(field: Field, { from, to }: Range = {}): this {
    const [{ sql }] = this.own(field);
    const compare = isLongDecimal(field) ? this.dialect.compareLongDecimals : plainComparison;
    const stored = (value: unknown): unknown => this.map.parametersFor(field, value)?.[0];
    if (!isMissing(from)) {
      const least = field.kind === 'datetime' ? this.dialect.earliest(stored(from)) : stored(from);
      this.and(compare(sql, '>=', this.parameter(least)));
    }
    if (!isMissing(to)) this.and(compare(sql, '<=', this.parameter(stored(to))));
    return this;
  }

  search(text: string, fields: readonly Field[]): this {
    const words = text.split(/\s+/).filter(Boolean);
    if (words.length === 0) return this;
    const sources = fields
      .flatMap((field) => this.shownBy(field))
      .filter(({ field }) => kinds[field.kind].textual);
    for (const { alias } of sources) this.searched.add(alias);
    const {
      nameFields,
      keys: [key],
    } = this.model;
    for (const word of words) {
      const pattern = this.parameter(this.dialect.containsPattern(word));
      const matches = sources.map(({ sql }) => this.dialect.matches(sql, pattern));
      // A record with no name goes by its number, as in "Order #12".
      if (nameFields.length === 0 && key?.kind === 'integer' && /^#?\d{1,9}$/.test(word)) {
        matches.push(`${this.own(key)[0].sql} = ${this.parameter(Number(word.replace('#', '')))}`);
      }
      this.and(`(${matches.join(' OR ') || NOTHING})`);
    }
    return this;
  }

  /** Blanks come last going up. The key, or a view's every column, breaks ties, so that no row repeats or is skipped between pages. */
  sort(field: Field | undefined, direction: Direction): this {
    const add = (source: Source, terms: SortTerm[]): void => {
      const isNullable = source.column.isNullable || (source.alias !== ROOT && !field?.required);
      this.order.push(...terms.map(([sql, direction]) => ({ ...source, sql, direction, isNullable })));
    };
    this.nulls = direction === 'ASC' ? ' NULLS LAST' : ' NULLS FIRST';
    for (const source of field ? this.shownBy(field) : []) add(source, this.sortTerms(source, direction));
    const { keys, storedFields } = this.model;
    for (const source of (keys.length > 0 ? keys : storedFields).flatMap((part) => this.own(part)))
      add(source, [[source.sql, direction]]);
    return this;
  }

  /** Only what follows this record in the order. Undefined for an order through a join, or with blanks in it. */
  after(key: RecordKey): this | undefined {
    const { keyColumns, table } = this.map;
    if (
      keyColumns.length !== 1 ||
      this.order.some(({ alias, isNullable, field }) => alias !== ROOT || isNullable || isLongDecimal(field))
    )
      return undefined;
    const anchor = `FROM ${table} "${ROOT}" WHERE ${this.map.sql(ROOT, keyColumns[0])} = ${this.parameter(this.map.keyParameters(key)?.[0])}`;
    // Spelled so that an index on the first term can start at the right place.
    const [last, ...earlier] = this.order.toReversed().map(({ sql, direction }) => {
      const beyond = direction === 'ASC' ? '>' : '<';
      return {
        beyond: `${sql} ${beyond} (SELECT ${sql} ${anchor})`,
        from: `${sql} ${beyond}= (SELECT ${sql} ${anchor})`,
      };
    });
    return this.and(
      earlier.reduce((rest, { from, beyond }) => `${from} AND (${beyond} OR ${rest})`, last.beyond),
    );
  }

  /** Keeps other transactions from changing the rows until this one ends. */
  lock(): this {
    if (this.dialect.locksRows) this.suffix = ` FOR UPDATE OF "${ROOT}"`;
    return this;
  }

  /** The records, each with the records that it refers to. */
  async records(offset = 0, limit?: number): Promise<T[]> {
    const paging =
      limit === undefined ? '' : ` LIMIT ${this.parameter(limit)} OFFSET ${this.parameter(offset)}`;
    const rows = await this.run(this.shape.columns, [...this.shape.joins.values()], paging);
    return rows.map(this.shape.read) as T[];
  }

  /** The records that `field`, a many-to-many of `owner`, links with these keys; each beside such a key. */
  async linkedFrom(owner: TableMap, field: Field, keys: readonly RecordKey[]): Promise<[unknown, T][]> {
    const { table, own, other } = owner.joinTableOf(field);
    const listed = keys.map((key) => this.parameter(owner.keyParameters(key)?.[0]));
    const link = `JOIN ${table} j ON j.${other} = ${this.own(this.model.key)[0].sql} AND j.${own} IN (${listed.join(', ')})`;
    const rows = await this.run(`j.${own} AS linked, ${this.shape.columns}`, [
      link,
      ...this.shape.joins.values(),
    ]);
    const { driver } = this.manager.connection;
    return rows.map((row) => [
      driver.prepareHydratedValue(row.linked, owner.keyColumns[0]),
      this.shape.read(row) as T,
    ]);
  }

  /** With `mayBeRecent`, a large total may be one from the last few seconds. */
  async count(mayBeRecent = false): Promise<number> {
    if (mayBeRecent) {
      const question = JSON.stringify([this.conditions, this.parameters]);
      return RecentTotals.of(this.map.dataSource).get(this.model, question, () => this.count());
    }
    const joins = [...this.searched].flatMap((alias) => this.shape.joins.get(alias) ?? []);
    const [row] = await this.run('COUNT(*) AS total', joins);
    return Number(row?.total ?? 0);
  }

  /** Hands over the key of each record, in order, a batch at a time. */
  listKeys(take: (keys: RecordKey[]) => Promise<void>): Promise<void> {
    const { dataSource, keyColumns } = this.map;
    const { driver } = dataSource;
    const columns = keyColumns.map((column, index) => `${this.map.sql(ROOT, column)} AS k${index}`);
    const statement = this.statement(columns.join(', '), [...this.shape.joins.values()]);
    const keyIn = (row: Row): RecordKey =>
      joinKey(
        keyColumns.map((column, index) => driver.prepareHydratedValue(row[`k${index}`], column)),
      ) as RecordKey;
    return readInBatches(dataSource, withPlaceholders(driver, ...statement), (rows) => take(rows.map(keyIn)));
  }

  private run(columns: string, joins: readonly string[], paging = ''): Promise<Row[]> {
    return runSql<Row>(this.manager, ...this.statement(columns, joins, paging)).catch((error: unknown) => {
      // No row holds what its column cannot hold.
      if (isUnreadableText(error)) return [];
      throw error;
    });
  }

  private statement(
    columns: string,
    joins: readonly string[],
    paging = '',
  ): [string, Record<string, unknown>] {
    const where = this.conditions.length > 0 ? ` WHERE ${this.conditions.join(' AND ')}` : '';
    const terms = this.order.map(
      ({ sql, direction, isNullable }) => `${sql} ${direction}${isNullable ? this.nulls : ''}`,
    );
    const order = terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : '';
    const sql = `SELECT ${columns} FROM ${this.map.table} "${ROOT}" ${joins.join(' ')}${where}${order}${paging}${this.suffix}`;
    return [sql, Object.fromEntries(this.parameters.map((value, index) => [`p${index}`, value]))];
  }

  private linkedWith(field: Field, related: unknown): this {
    const { table, own, other } = this.map.joinTableOf(field);
    const key = storedValue({ ...field, kind: 'reference' }, related) as RecordKey;
    const value = this.parameter(this.map.targetOf(field).keyParameters(key)?.[0] ?? null);
    return this.and(
      `${this.own(this.model.key)[0].sql} IN (SELECT ${own} FROM ${table} WHERE ${other} = ${value})`,
    );
  }

  private among(columns: readonly Column[], tuples: readonly (unknown[] | undefined)[]): this {
    const group = (items: string[]): string => (items.length === 1 ? items[0] : `(${items.join(', ')})`);
    const listed = tuples.flatMap((tuple) =>
      tuple ? group(tuple.map((value) => this.parameter(value))) : [],
    );
    const left = group(columns.map((column) => this.map.sql(ROOT, column)));
    if (listed.length === 0) return this.and(NOTHING);
    return this.and(listed.length === 1 ? `${left} = ${listed[0]}` : `${left} IN (${listed.join(', ')})`);
  }

  private sortTerms({ sql, field }: Source, direction: Direction): SortTerm[] {
    if (isLongDecimal(field)) return this.dialect.sortLongDecimal(sql, direction);
    return kinds[field.kind].textual ? this.dialect.sortText(sql, direction) : [[sql, direction]];
  }

  /** The columns behind what people see of a field: for a reference, the related record's name. */
  private shownBy(field: Field): Source[] {
    if (field.members) return field.members.flatMap((member) => this.shownBy(member));
    if (!field.target) return this.own(field);
    const alias = this.shape.aliases.get(field.name);
    if (!alias) return [];
    const target = this.map.targetOf(field);
    const names = target.model.nameFields.flatMap((name) => sourcesOf(target, alias, name));
    return names.length > 0 ? names : this.own(field);
  }

  private own(field: Field): Source[] {
    return sourcesOf(this.map, ROOT, field);
  }

  private and(condition: string): this {
    this.conditions.push(condition);
    return this;
  }

  private parameter(value: unknown): string {
    return this.dialect.parameter(`p${this.parameters.push(value) - 1}`, value);
  }
}

function sourcesOf(map: TableMap, alias: string, field: Field): Source[] {
  return map.columnsOf(field).map((column) => ({ alias, sql: map.sql(alias, column), field, column }));
}

function isLongDecimal({ kind, precision = 0 }: Field): boolean {
  return kind === 'decimal' && precision > DIGITS_IN_A_DOUBLE;
}
