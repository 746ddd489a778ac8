import type { EntityManager } from 'typeorm';
import type { Field } from '../model/field.js';
import { joinKey } from '../model/key-text.js';
import { kinds } from '../model/kinds.js';
import type { ModelMetadata, RecordKey } from '../model/model-metadata.js';
import { relatedKey } from '../model/values.js';
import { isMissing, isThenable, then, type Awaitable } from '../support/types.js';
import { readInBatches } from '../databases/cursor.js';
import { databaseOf, failureOf } from '../databases/databases.js';
import { plainComparison, type Dialect, type Direction, type LockPurpose } from '../databases/dialect.js';
import { restrictedActor } from './access/declared.js';
import { tenancyOf, tenantScopeOf } from './access/tenancy.js';
import { keysCalledBy, wordsOf } from './called-keys.js';
import { Conditions, NOTHING, Parameters } from './conditions.js';
import type { Range } from './page.js';
import { RecentTotals } from './recent-totals.js';
import { RecordOrder } from './record-order.js';
import { RecordShape, ROOT } from './record-shape.js';
import { spellingsOfText } from './same-text.js';
import type { Scope } from './scope.js';
import { isLongDecimal, sourcesOf, sourcesShowing, type Source } from './sources.js';
import { selectLists, withPlaceholders } from './sql.js';
import { sumInSql, type Sums } from './sums.js';
import type { Row } from '../databases/statements.js';
import { TableMap, type MappedColumn } from './table-map.js';

/**
 * One SELECT over a model's table. It joins references only, so each record is exactly one row
 * and the database can page it. It finds only what belongs to the actor's tenant.
 */
export class RecordQuery<T extends object> {
  private readonly map: TableMap;
  private readonly shape: RecordShape;
  private readonly dialect: Dialect;
  private readonly parameters: Parameters;
  private readonly root: Conditions;
  private conditions = '';
  /** The joins that the conditions need, and so a count. */
  private searched: string[] = [];
  private order?: RecordOrder;
  private suffix = '';
  private mayBeUnreadable = false;

  constructor(
    private readonly manager: EntityManager,
    private readonly model: ModelMetadata<T>,
    /** Its conditions will leave few rows, as keys do. */
    private readonly forFew = true,
  ) {
    this.map = TableMap.of(manager.connection, model);
    this.shape = RecordShape.of(this.map);
    this.dialect = databaseOf(manager.connection).dialect;
    this.parameters = new Parameters(this.dialect);
    this.root = new Conditions(this.map, ROOT, this.parameters);
    if (restrictedActor()) this.within(tenantScopeOf(model));
    const { deleteDateColumn } = this.map.entity;
    if (deleteDateColumn) this.and(`${this.map.sql(ROOT, deleteDateColumn)} IS NULL`);
  }

  within(scope: Scope<object> | undefined): this {
    return scope ? this.and(this.root.isInScope(scope, this.forFew)) : this;
  }

  /** The field has this value; or, for a field that holds several, has it among them. */
  where(field: Field, value: unknown): this {
    const isLinks = field.target !== undefined && field.kind !== 'reference';
    return (isLinks ? this.ifSeen(field, value) : this).and(this.root.holds(field, value));
  }

  /** The field has this text, in any letter case. An index serves it. */
  whereSameText(field: Field, text: string): this {
    const values = spellingsOfText(text).map((each) =>
      this.parameter(this.map.parametersFor(field, each)?.[0]),
    );
    return this.and(this.dialect.textAmong(this.own(field)[0].sql, values));
  }

  /** As `where`, for any of the values. `null` stands for a blank, or an empty list. */
  whereAny(field: Field, values: readonly unknown[]): this {
    const seen = field.target && restrictedActor() && tenantScopeOf(this.map.targetOf(field).model);
    return this.and(this.root.holdsAny(field, values, seen));
  }

  whereBlank(field: Field, isBlank: boolean): this {
    return this.and(`${isBlank ? '' : 'NOT '}${this.root.holds(field, null)}`);
  }

  whereIn(field: Field, values: readonly unknown[]): this {
    return this.and(this.root.isAmong(field, values));
  }

  whereKeys(keys: readonly RecordKey[]): this {
    return this.and(this.root.hasKeyAmong(keys));
  }

  /** The records with these keys, and all that `field`, a reference to the same model, leads to from them. */
  whereKeysOrAncestors(field: Field, keys: readonly RecordKey[]): this {
    const { map } = this;
    const keyOf = (alias: string): string =>
      map.keyColumns.map((column) => map.sql(alias, column)).join(', ');
    const names = map.keyColumns.map((_column, index) => `k${index}`);
    const start = new Conditions(map, 's', this.parameters).hasKeyAmong(keys);
    const link = map
      .columnsOf(field)
      .map((column) => `${map.sql('p', column.referencedColumn as MappedColumn)} = ${map.sql('c', column)}`);
    // UNION drops a key that comes again, and so ends on a cycle.
    return this.and(
      `(${keyOf(ROOT)}) IN (WITH RECURSIVE purlin_up (${names.join(', ')}) AS (` +
        `SELECT ${keyOf('s')} FROM ${map.table} "s" WHERE ${start} UNION SELECT ${keyOf('p')} FROM purlin_up ` +
        `JOIN ${map.table} "c" ON (${keyOf('c')}) = (${names.map((name) => `purlin_up.${name}`).join(', ')}) ` +
        `JOIN ${map.table} "p" ON ${link.join(' AND ')}) SELECT * FROM purlin_up)`,
    );
  }

  /** @internal */
  between(field: Field, { from, to, orBlank, except = [] }: Range = {}): this {
    const [{ sql }] = this.own(field);
    const compare = comparisonOf(this.dialect, field);
    const stored = (value: unknown): unknown => this.map.parametersFor(field, value)?.[0];
    const atLeast = (value: unknown): string => {
      const least = field.kind === 'datetime' ? this.dialect.earliest(stored(value)) : stored(value);
      return compare(sql, '>=', this.parameter(least));
    };
    const atMost = (value: unknown): string => compare(sql, '<=', this.parameter(stored(value)));
    const inside = [
      ...(isMissing(from) ? [] : [atLeast(from)]),
      ...(isMissing(to) ? [] : [atMost(to)]),
      ...except.map((gap) => `NOT (${atLeast(gap.from)} AND ${atMost(gap.to)})`),
    ].join(' AND ');
    return inside ? this.and(orBlank ? `(${sql} IS NULL OR ${inside})` : inside) : this;
  }

  search(text: string, fields: readonly Field[]): this {
    const words = wordsOf(text);
    if (words.length === 0) return this;
    const sources = fields
      .flatMap((field) => sourcesShowing(this.map, field))
      .filter(({ field }) => kinds[field.kind].textual);
    const related = fields.flatMap(({ name }) => this.shape.aliases.get(name) ?? []);
    const called = [ROOT, ...related]
      .map((alias) => {
        const map = this.shape.joined.get(alias) ?? this.map;
        return { alias, map, keys: keysCalledBy(words, map.model, alias !== ROOT) };
      })
      .filter(({ keys }) => keys.flat().length > 0);
    this.searched = [...new Set([...sources, ...called].map(({ alias }) => alias))].filter(
      (alias) => alias !== ROOT,
    );
    words.forEach((word, index) => {
      const contains = this.dialect.containing(word, (pattern) => this.parameter(pattern));
      const byKey = called
        .filter(({ keys }) => keys[index].length > 0)
        .map(({ alias, map, keys }) => new Conditions(map, alias, this.parameters).hasKeyAmong(keys[index]));
      this.and(`(${[...byKey, ...sources.map(({ sql }) => contains(sql))].join(' OR ') || NOTHING})`);
    });
    return this;
  }

  sort(field: Field | undefined, direction: Direction): this {
    this.order = RecordOrder.of(this.map, field, direction);
    return this;
  }

  /** As owned rows are in their list: by its position, if it has one, and then by key. */
  sortAsIn({ position }: Field): this {
    this.order = position
      ? RecordOrder.byPosition(this.map, position)
      : RecordOrder.of(this.map, undefined, 'ASC');
    return this;
  }

  /** Only the records that have a value to sort by, in an order that an index serves. Undefined if it serves the whole order. */
  withoutBlanks(): this | undefined {
    const filled = this.order?.filled;
    if (!filled) return undefined;
    this.order = filled.order;
    return this.and(filled.condition);
  }

  /** Only what follows this record in the order. Undefined when the order does not allow that. */
  after(key: RecordKey): this | undefined {
    if (!this.order?.canSeek) return undefined;
    return this.and(this.order.after(this.parameter(this.map.keyParameters(key)?.[0])));
  }

  /** Says that its values come from outside, so that one which its column cannot hold costs no write its transaction. */
  unchecked(): this {
    this.mayBeUnreadable = true;
    return this;
  }

  /** Keeps other transactions from changing the rows until this one ends. */
  lock(purpose: LockPurpose = 'delete'): this {
    this.suffix = this.dialect.lock(`"${ROOT}"`, purpose);
    return this;
  }

  /** The records, each with the records that it refers to. */
  records(offset = 0, limit?: number): Awaitable<T[]> {
    // SQLite plans a statement anew for each value of a limit that is a parameter.
    const most = Number.isSafeInteger(limit) ? limit : limit !== undefined && this.parameter(limit);
    const paging = most === false ? '' : ` LIMIT ${most}${offset ? ` OFFSET ${this.parameter(offset)}` : ''}`;
    const { columns, read } = this.shape;
    return then(this.run(columns, this.joins(), paging), (rows) => rows.map(read) as T[]);
  }

  /** The records that `field`, a many-to-many of `owner`, links with these keys; each beside such a key. */
  async linkedFrom(owner: TableMap, field: Field, keys: readonly RecordKey[]): Promise<[unknown, T][]> {
    const { table, own, other } = owner.joinTableOf(field);
    const listed = keys.map((key) => this.parameter(owner.keyParameters(key)?.[0]));
    const link = `JOIN ${table} j ON j.${other} = ${this.own(this.model.key)[0].sql} AND j.${own} IN (${listed.join(', ')})`;
    const rows = await this.run(`${this.shape.columns}, j.${own} AS linked`, `${link} ${this.joins()}`);
    const { driver } = this.manager.connection;
    return rows.map((row) => [
      driver.prepareHydratedValue(row.at(-1), owner.keyColumns[0]),
      this.shape.read(row) as T,
    ]);
  }

  /** With `mayBeRecent`, a large total may be one from the last few seconds. */
  count(mayBeRecent = false): Awaitable<number> {
    if (!mayBeRecent)
      return then(this.run('COUNT(*) AS total', this.joins(this.searched)), ([row]) => Number(row?.[0] ?? 0));
    const count = (): Awaitable<number> => this.count();
    return RecentTotals.of(this.map.dataSource).get(this.model, this.question, count, (total) => total);
  }

  /** With `recentOver`, the number of matches, the sums of a large list may be from the last few seconds. */
  sums(fields: readonly Field[], recentOver?: number): Awaitable<Sums> {
    if (recentOver !== undefined) {
      const question = `${fields.map(({ name }) => name).join()} of ${this.question}`;
      const addUp = (): Awaitable<Sums> => this.sums(fields);
      return RecentTotals.of(this.map.dataSource).get(this.model, question, addUp, () => recentOver);
    }
    const sums = fields.map((field) => sumInSql(this.dialect, field, this.own(field)[0].sql));
    const columns = sums.flatMap((sum) => sum.columns).map((sql, index) => `${sql} AS s${index}`);
    return then(this.run(columns.join(', '), this.joins(this.searched)), ([row = []]) => {
      const rest = [...row];
      const texts = sums.map((sum) => sum.read(rest.splice(0, sum.columns.length)));
      return Object.fromEntries(fields.map(({ name }, index) => [name, texts[index]]));
    });
  }

  /** The keys of the first records, in order. */
  keys(most: number): Awaitable<RecordKey[]> {
    const { dataSource, keyColumns } = this.map;
    const columns = keyColumns.map((column, index) => `${this.map.sql(ROOT, column)} AS k${index}`);
    const keyIn = (row: unknown[]): RecordKey =>
      joinKey(
        keyColumns.map((column, index) => dataSource.driver.prepareHydratedValue(row[index], column)),
      ) as RecordKey;
    return then(this.run(columns.join(', '), this.joins(), ` LIMIT ${this.parameter(most)}`), (rows) =>
      rows.map(keyIn),
    );
  }

  /** Hands over the key of each record, in order, a batch at a time. */
  listKeys(take: (keys: RecordKey[]) => Promise<void>): Promise<void> {
    const { dataSource, keyColumns } = this.map;
    const { driver } = dataSource;
    const columns = keyColumns.map((column, index) => `${this.map.sql(ROOT, column)} AS k${index}`);
    const statement = withPlaceholders(
      driver,
      this.sql(columns.join(', '), this.joins()),
      this.parameters.values,
    );
    const keyIn = (row: Row): RecordKey =>
      joinKey(
        keyColumns.map((column, index) => driver.prepareHydratedValue(row[`k${index}`], column)),
      ) as RecordKey;
    return readInBatches(dataSource, statement, (rows) => take(rows.map(keyIn)));
  }

  /** Tells its matches from those of any other query of the model. */
  private get question(): string {
    return this.conditions && this.conditions + JSON.stringify(this.parameters.values);
  }

  private run(columns: string, joins: string, paging = ''): Awaitable<unknown[][]> {
    const rows = selectLists(
      this.manager,
      this.sql(columns, joins, paging),
      this.parameters.values,
      this.mayBeUnreadable,
    );
    if (!isThenable(rows)) return rows;
    return rows.catch((error: unknown) => {
      // No row holds what its column cannot hold.
      if (failureOf(error)?.kind === 'unreadable') return [];
      throw error;
    });
  }

  private sql(columns: string, joins: string, paging = ''): string {
    const { map, conditions, order, suffix } = this;
    return `SELECT ${columns} FROM ${map.table} "${ROOT}" ${joins}${conditions}${order?.sql ?? ''}${paging}${suffix}`;
  }

  /** A link to another tenant's record is not shown, so it must not be found either. */
  private ifSeen(field: Field, related: unknown): this {
    const target = this.map.targetOf(field);
    const scope = restrictedActor() && tenantScopeOf(target.model);
    if (!scope) return this;
    const linked = new Conditions(target, 'l', this.parameters);
    const isIt = linked.hasKeyAmong([(relatedKey(field, related) ?? null) as RecordKey]);
    return this.and(
      `EXISTS (SELECT 1 FROM ${target.table} "l" WHERE ${isIt} AND ${linked.isInScope(scope, true)})`,
    );
  }

  private own(field: Field): Source[] {
    return sourcesOf(this.map, field);
  }

  private and(condition: string): this {
    this.conditions += `${this.conditions ? ' AND' : ' WHERE'} ${condition}`;
    return this;
  }

  private parameter(value: unknown): string {
    return this.parameters.add(value);
  }

  /** A record of another tenant is not joined, so its name is neither shown, nor searched, nor sorted by. */
  private joins(aliases?: Iterable<string>): string {
    const { joins, allJoins, joined } = this.shape;
    const isGuarded =
      restrictedActor() !== undefined && [...joined.values()].some(({ model }) => tenancyOf(model));
    if (!aliases && !isGuarded) return allJoins;
    return [...(aliases ?? joins.keys())]
      .map((alias) => {
        const map = joined.get(alias) as TableMap;
        const scope = isGuarded && tenantScopeOf(map.model);
        const guard = scope
          ? ` AND ${new Conditions(map, alias, this.parameters).isInScope(scope, true)}`
          : '';
        return `${joins.get(alias)}${guard}`;
      })
      .join(' ');
  }
}

function comparisonOf(dialect: Dialect, field: Field): Dialect['compareText'] {
  if (isLongDecimal(field)) return dialect.compareLongDecimals;
  return kinds[field.kind].textual ? dialect.compareText : plainComparison;
}
