import type { DataSource, EntityManager, SelectQueryBuilder } from 'typeorm';
import { DIGITS_IN_A_DOUBLE } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { storedValue } from '../model/values.js';
import { isMissing } from '../support/types.js';
import type { Range } from './page.js';
import { dialectOf, plainComparison, type Dialect, type Direction, type SortTerm } from './dialect.js';

const ROOT = 't';

/** A field of the model itself or of a joined one. */
interface Source {
  alias: string;
  model: ModelMetadata;
  field: Field;
}

/**
 * One SELECT over a model's table. It joins references only, so each record is exactly one row
 * and the database can page it. Names come from the mapping and values go in as parameters.
 */
export class RecordQuery<T extends object> {
  private readonly builder: SelectQueryBuilder<T>;
  private readonly dataSource: DataSource;
  private readonly dialect: Dialect;
  private readonly joined = new Map<Field, string>();
  private parameters = 0;

  constructor(
    manager: EntityManager,
    private readonly model: ModelMetadata<T>,
  ) {
    this.builder = manager.createQueryBuilder(model.type, ROOT);
    this.dataSource = manager.connection;
    this.dialect = dialectOf(this.dataSource);
  }

  where(field: Field, value: unknown): this {
    const source = this.own(field);
    const stored = storedValue(field, value);
    if (stored === null) this.builder.andWhere(`${this.sql(source)} IS NULL`);
    else {
      const prepared: unknown = this.dataSource.driver.preparePersistentValue(stored, this.column(source));
      this.builder.andWhere(`${this.sql(source)} = :${this.parameter(prepared)}`);
    }
    return this;
  }

  between(field: Field, { from, to }: Range = {}): this {
    const source = this.own(field);
    for (const [bound, operator] of [
      [from, '>='],
      [to, '<='],
    ] as const) {
      if (isMissing(bound)) continue;
      const value = `:${this.parameter(this.dataSource.driver.preparePersistentValue(bound, this.column(source)))}`;
      const compare = isLongDecimal(field) ? this.dialect.compareLongDecimals : plainComparison;
      this.builder.andWhere(compare(this.sql(source), operator, value));
    }
    return this;
  }

  search(text: string, fields: readonly Field[]): this {
    const words = text.split(/\s+/).filter(Boolean);
    if (words.length === 0) return this;
    const sources = fields.flatMap((field) => this.shownBy(field));
    const columns = sources
      .filter(({ field }) => kinds[field.kind].textual)
      .map((source) => this.sql(source));
    const { key } = this.model;
    for (const word of words) {
      const pattern = this.parameter(this.dialect.containsPattern(word));
      const matches = columns.map((column) => this.dialect.matches(column, pattern));
      // A record with no name goes by its number, as in "Order #12".
      if (this.model.nameFields.length === 0 && key.kind === 'integer' && /^#?\d{1,15}$/.test(word)) {
        matches.push(`${this.sql(this.own(key))} = :${this.parameter(Number(word.replace('#', '')))}`);
      }
      this.builder.andWhere(`(${matches.join(' OR ') || '1 = 0'})`);
    }
    return this;
  }

  /** Blanks come last going up. The key breaks ties, so that no row repeats or is skipped between pages. */
  sort(field: Field, direction: Direction): this {
    for (const source of [...this.shownBy(field), this.own(this.model.key)]) {
      const nullable = !source.field.required || (source.alias !== ROOT && !field.required);
      const nulls = direction === 'ASC' ? 'NULLS LAST' : 'NULLS FIRST';
      for (const [sql, order] of this.sortTerms(source, direction)) {
        this.builder.addOrderBy(sql, order, nullable ? nulls : undefined);
      }
    }
    return this;
  }

  /** Keeps other transactions from changing the rows until this one ends. */
  lock(): this {
    if (this.dialect.locksRows) this.builder.setLock('pessimistic_write', undefined, [ROOT]);
    return this;
  }

  /** The records, each with the records that it refers to. */
  records(offset = 0, limit?: number): Promise<T[]> {
    for (const field of this.model.fields) {
      if (field.kind === 'reference') this.builder.addSelect(this.join(field));
    }
    return this.builder
      .offset(offset || undefined)
      .limit(limit)
      .getMany();
  }

  async count(): Promise<number> {
    const row = await this.builder.select('COUNT(*)', 'total').getRawOne<{ total: unknown }>();
    return Number(row?.total);
  }

  private sortTerms(source: Source, direction: Direction): SortTerm[] {
    const { kind } = source.field;
    const sql = this.sql(source);
    if (isLongDecimal(source.field)) return this.dialect.sortLongDecimal(sql, direction);
    const folded = kinds[kind].textual ? this.dialect.sortText(sql, direction) : [];
    return folded.length > 0 && !source.field.isKey ? folded : [...folded, [sql, direction]];
  }

  /** The columns behind what people see of a field: for a reference, the related record's name. */
  private shownBy(field: Field): Source[] {
    const model = field.kind === 'reference' ? ModelMetadata.targetOf(field) : undefined;
    if (!model?.nameFields.length) return [this.own(field)];
    return model.nameFields.map((nameField) => ({ alias: this.join(field), model, field: nameField }));
  }

  private join(reference: Field): string {
    let alias = this.joined.get(reference);
    if (!alias) {
      this.joined.set(reference, (alias = `r${this.joined.size}`));
      this.builder.leftJoin(`${ROOT}.${reference.name}`, alias);
    }
    return alias;
  }

  private own(field: Field): Source {
    return { alias: ROOT, model: this.model, field };
  }

  private column({ model, field }: Source): ReturnType<DataSource['getMetadata']>['columns'][number] {
    const entity = this.dataSource.getMetadata(model.type);
    const relation = entity.findRelationWithPropertyPath(field.name);
    return relation?.joinColumns[0] ?? entity.findColumnWithPropertyPathStrict(field.name)!;
  }

  private sql(source: Source): string {
    return `"${source.alias}".${this.dataSource.driver.escape(this.column(source).databaseName)}`;
  }

  private parameter(value: unknown): string {
    const name = `p${this.parameters++}`;
    this.builder.setParameter(name, value);
    return name;
  }
}

function isLongDecimal({ kind, precision = 0 }: Field): boolean {
  return kind === 'decimal' && precision > DIGITS_IN_A_DOUBLE;
}
