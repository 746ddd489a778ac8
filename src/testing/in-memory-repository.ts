import type { GridQuery, Page } from '../records/page.js';
import { missingRecord, StaleRecordError } from '../records/refusals.js';
import { CrudRepository } from '../records/repository.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { readProperty, writeProperty, type ModelClass } from '../support/types.js';
import { pageOf } from './in-memory-page.js';
import { MemoryTable } from './memory-table.js';

/** The in-memory repositories that know of each other, as the tables of one database do. */
export class MemoryStore {
  readonly tables = new Map<ModelMetadata, MemoryTable>();

  of<T extends object>(type: ModelClass<T>): InMemoryRepository<T> {
    return new InMemoryRepository(type, this);
  }

  /** All of the work, or none. */
  transaction<R>(work: () => R): R {
    const before = [...this.tables.values()].map((table) => [table, new Map(table.rows)] as const);
    try {
      return work();
    } catch (error) {
      for (const [table, rows] of before) table.rows = rows;
      throw error;
    }
  }
}

/** Keeps the contract of `TypeOrmRepository`, with no database. What goes in and comes out is a copy. */
export class InMemoryRepository<T extends object> extends CrudRepository<T> {
  private readonly model: ModelMetadata<T>;
  private readonly table: MemoryTable;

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
    this.table = store.tables.get(this.model) ?? new MemoryTable(this.model, store.tables);
  }

  /** The repository of another model in the same memory. From then on, references to that model are checked. */
  of<Other extends object>(type: ModelClass<Other>): InMemoryRepository<Other> {
    return this.store.of(type);
  }

  async page(query: GridQuery<T> = {}): Promise<Page<T>> {
    const page = pageOf(
      this.model,
      [...this.table.rows.values()].map((row) => this.table.load(row) as T),
      query,
    );
    const binaries = this.model.ownerField
      ? []
      : this.model.storedFields.filter(({ kind }) => kind === 'binary');
    const unloaded = [...binaries, ...(query.shallow ? this.model.listFields : [])].filter(
      ({ name }) => !name.includes('.'),
    );
    for (const item of page.items) for (const { name } of unloaded) writeProperty(item, name, undefined);
    return page;
  }

  async find(key: RecordKey): Promise<T | null> {
    return this.load(this.model.parseKey(String(key)) ?? key);
  }

  async add(values: Partial<T>): Promise<T> {
    return this.load(this.store.transaction(() => this.table.insert(values)))!;
  }

  async update(original: T, changes: Partial<T>): Promise<T> {
    // A list that stays as it is cannot be stale, even if only a part of it was loaded.
    const key = this.keyIfUnchanged(original, (list) => readProperty(changes, list) !== undefined);
    if (this.model.keyOf({ ...original, ...changes }) !== key)
      throw new PurlinError(`The key of a ${this.type.name} cannot be changed.`);
    return this.load(this.store.transaction(() => this.table.update(key, changes)))!;
  }

  async remove(original: T): Promise<void> {
    const key = this.keyIfUnchanged(original, () => true);
    this.store.transaction(() => this.table.remove(key));
  }

  private load(key: RecordKey): T | null {
    const row = this.table.rows.get(key);
    return row ? (this.table.load(row) as T) : null;
  }

  /** What was never loaded cannot be stale. */
  private keyIfUnchanged(original: T, counts: (list: string) => boolean): RecordKey {
    const { model } = this;
    const current = this.load(model.keyOf(original));
    if (!current) throw missingRecord(model);
    for (const field of [...model.storedFields, ...model.listFields.filter(({ name }) => counts(name))]) {
      const seen = readProperty(original, field.name);
      if (seen !== undefined && !isSameValue(field, seen, readProperty(current, field.name)))
        throw new StaleRecordError(current);
    }
    return model.keyOf(current);
  }
}

/** A repository for plain calls to a controller. Until `of` is asked for a related model, its rows are taken on trust. */
export function inMemoryRepository<T extends object>(type: ModelClass<T>): InMemoryRepository<T> {
  return new MemoryStore().of(type);
}
