import { randomUUID } from 'node:crypto';
import type { GridQuery, Page } from '../data/page.js';
import * as refusals from '../data/refusals.js';
import { SaveRefusedError, StaleRecordError, type Problem } from '../data/refusals.js';
import { CrudRepository } from '../data/repository.js';
import { normalizeDecimal } from '../model/decimal.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { fingerprintOf, isSameValue, storedValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { isMissing, readProperty, writeProperty, type ModelClass } from '../support/types.js';
import { pageOf } from './in-memory-page.js';

const BLOCKERS_NAMED = 3;

/** The in-memory repositories that know of each other, as the tables of one database do. */
export class MemoryStore {
  readonly repositories = new Map<ModelClass, InMemoryRepository<object>>();

  of<T extends object>(type: ModelClass<T>): InMemoryRepository<T> {
    if (!this.repositories.has(type)) this.repositories.set(type, new InMemoryRepository<object>(type, this));
    return this.repositories.get(type) as unknown as InMemoryRepository<T>;
  }
}

/** Keeps the contract of `TypeOrmRepository`, with no database. What goes in and comes out is a copy. */
export class InMemoryRepository<T extends object> extends CrudRepository<T> {
  private readonly model: ModelMetadata<T>;
  private readonly rows = new Map<RecordKey, T>();
  private lastKey = 0;

  /** @internal */
  constructor(
    readonly type: ModelClass<T>,
    private readonly store: MemoryStore,
  ) {
    super();
    this.model = ModelMetadata.of(type);
    if (!this.model.isEntity) {
      throw new PurlinError(
        `The entity of ${type.name} is not loaded, so its fields are unknown. Import its area in the test.`,
      );
    }
  }

  /** The repository of another model in the same memory. From then on, references to that model are checked. */
  of<Other extends object>(type: ModelClass<Other>): InMemoryRepository<Other> {
    return this.store.of(type);
  }

  async page(query: GridQuery<T> = {}): Promise<Page<T>> {
    return pageOf(this.model, this.all(), query);
  }

  async find(key: RecordKey): Promise<T | null> {
    const row = this.rows.get(key);
    return row ? this.load(row) : null;
  }

  async add(values: Partial<T>): Promise<T> {
    const record = Object.assign(new this.type(), values);
    const { key } = this.model;
    if (key.generated && key.kind === 'integer') writeProperty(record, key.name, this.lastKey + 1);
    else if (key.generated) writeProperty(record, key.name, this.model.keyOf(record) ?? randomUUID());
    const added = this.write(record);
    this.lastKey++;
    return added;
  }

  async update(original: T, changes: Partial<T>): Promise<T> {
    const key = this.model.keyOf(original);
    const changed = Object.assign(this.unchanged(original), definedPartOf(changes));
    if (this.model.keyOf(changed) !== key)
      throw new PurlinError(`The key of a ${this.type.name} cannot be changed.`);
    return this.write(changed, key);
  }

  async remove(original: T): Promise<void> {
    const current = this.unchanged(original);
    const problems = [...this.store.repositories.values()].flatMap((other) => other.blocking(current));
    if (problems.length > 0) throw new SaveRefusedError(problems);
    this.rows.delete(this.model.keyOf(current));
  }

  private all(): T[] {
    return [...this.rows.values()].map((row) => this.load(row));
  }

  private write(record: T, own?: RecordKey): T {
    const row = copyOf(record, (_field, related) => related);
    const problems = this.model.storedFields.flatMap((field) => this.conflicts(field, row, own));
    if (problems.length > 0) throw new SaveRefusedError(problems);
    const blank = this.model.storedFields.find(
      ({ name, required }) => required && readProperty(row, name) === null,
    );
    if (blank) throw new SaveRefusedError([{ message: `${this.type.name}.${blank.name} needs a value.` }]);
    this.rows.set(this.model.keyOf(row), row);
    return this.load(row);
  }

  private load(row: T): T {
    return copyOf(row, (field, related) => this.tableFor(field)?.rows.get(keyIn(field, related)) ?? related);
  }

  private unchanged(original: T): T {
    const row = this.rows.get(this.model.keyOf(original));
    if (!row) throw refusals.missingRecord(this.model);
    const current = this.load(row);
    const expected = Object.assign(this.load(row), definedPartOf(original));
    if (fingerprintOf(current) !== fingerprintOf(expected)) throw new StaleRecordError(current);
    return current;
  }

  private conflicts(field: Field, row: T, own?: RecordKey): Problem[] {
    const value = readProperty(row, field.name);
    if (isMissing(value)) return [];
    const holds = ([key, other]: [RecordKey, T]): boolean =>
      key !== own && isSameValue(field, value, readProperty(other, field.name));
    if (field.unique && [...this.rows].some(holds)) return [refusals.duplicateIn(this.model, field)];
    const table = field.kind === 'reference' ? this.tableFor(field) : undefined;
    return !table || table.rows.has(keyIn(field, value)) ? [] : [refusals.vanished(field)];
  }

  /** Why this repository's rows keep `record` from being deleted. */
  private blocking(record: object): Problem[] {
    const model = ModelMetadata.ofRecord(record);
    const references = this.model.fields.filter(
      (field) => field.kind === 'reference' && field.target?.() === model.type,
    );
    return references.flatMap(({ name }) => {
      const others = this.all().filter(
        (row) => this.type !== model.type || model.keyOf(row) !== model.keyOf(record),
      );
      const filters = { [name]: record };
      const { items, total } = pageOf<object>(this.model, others, { filters, size: BLOCKERS_NAMED });
      return total > 0
        ? [
            refusals.blockedBy(
              model,
              this.model,
              items.map((item) => this.model.nameOf(item)),
              total,
            ),
          ]
        : [];
    });
  }

  private tableFor(field: Field): InMemoryRepository<object> | undefined {
    return this.store.repositories.get(ModelMetadata.targetOf(field).type);
  }
}

/** A repository for plain calls to a controller. Until `of` is asked for a related model, its rows are taken on trust. */
export function inMemoryRepository<T extends object>(type: ModelClass<T>): InMemoryRepository<T> {
  return new MemoryStore().of(type);
}

/** As a query would give it: blanks are null, and related records come without their own relations. */
function copyOf<T extends object>(
  source: T,
  resolve?: (field: Field, related: object) => object,
  model: ModelMetadata = ModelMetadata.ofRecord(source),
): T {
  const copy = new model.type();
  for (const field of model.storedFields) {
    const value = readProperty(source, field.name) ?? null;
    if (field.kind !== 'reference') writeProperty(copy, field.name, copyValue(field, value));
    else if (resolve) {
      const related = value && copyOf(resolve(field, value), undefined, ModelMetadata.targetOf(field));
      writeProperty(copy, field.name, related);
    }
  }
  return copy as T;
}

function copyValue({ kind, scale = 0 }: Field, value: unknown): unknown {
  if (kind === 'decimal') return normalizeDecimal(value, scale);
  if (Array.isArray(value)) return [...value];
  return value instanceof Date ? new Date(value) : value;
}

function keyIn(reference: Field, related: unknown): RecordKey {
  return storedValue(reference, related) as RecordKey;
}

function definedPartOf(record: object): object {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
}
