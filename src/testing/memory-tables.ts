import { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue, itemsOf, recordFor } from '../model/values.js';
import { allowedQuery } from '../records/access/queries.js';
import { redact } from '../records/access/redact.js';
import { tenantScopeOf } from '../records/access/tenancy.js';
import { withoutRestrictions } from '../records/actor.js';
import type { RelatedRecords } from '../records/matches.js';
import type { RecordOptions } from '../records/options.js';
import type { GridQuery, Page } from '../records/page.js';
import type { Scope } from '../records/scope.js';
import type { ValueQuery } from '../records/store.js';
import { completeNames, type FetchRelation } from '../records/whole-names.js';
import {
  isMissing,
  readProperty,
  then,
  writeProperty,
  type Awaitable,
  type Class,
} from '../support/types.js';
import { liesInScope, pageOf, sortedBy } from './in-memory-page.js';
import { copyRecord, type Resolve } from './memory-records.js';
import { MemoryTransactions } from './memory-transactions.js';

/** An owned row's place in its list, which no field of the row holds. */
class Position {
  number = 0;
}

/** Tables in memory, read as a database's would be. Owned rows lie in their own model's. */
export abstract class MemoryTables {
  readonly transactions = new MemoryTransactions();
  /** For each model that it holds. As in a database, a key is not handed out twice. */
  protected readonly lastKeys = new Map<ModelMetadata, number>();

  constructor(readonly options: RecordOptions) {}

  include(model: ModelMetadata): void {
    if (this.holds(model)) return;
    this.lastKeys.set(model, 0);
    for (const list of model.listFields) if (list.kind === 'rows') this.include(ModelMetadata.targetOf(list));
  }

  holds(model: ModelMetadata): boolean {
    return this.lastKeys.has(model);
  }

  page<T extends object>(
    model: ModelMetadata<T>,
    query: GridQuery<T>,
    scope?: Scope<object>,
  ): Promise<Page<T>> {
    return withoutRestrictions(() => this.pageAsActor(model, { ...query, archived: 'also' }, scope));
  }

  valuesOf(model: ModelMetadata, field: Field, scope: Scope<object>, query: ValueQuery = {}): unknown[] {
    const rows = this.rowsOf(model).filter((row) => this.isInScope(model, row, scope));
    const values = (query.first ? sortedBy(model, rows, field) : rows)
      .map((row) => readProperty(row, field.name))
      .filter((value) => !isMissing(value) && String(value).startsWith(query.startingWith ?? ''));
    return query.first === 'ASC' ? values.slice(0, 1) : query.first ? values.slice(-1) : values;
  }

  async pageAsActor<T extends object>(
    model: ModelMetadata<T>,
    asked: GridQuery<T>,
    scope?: Scope<object>,
  ): Promise<Page<T>> {
    const rows = this.rowsOf(model).filter(
      (row) =>
        this.isSeen(model, row) && [scope, asked.within].every((each) => this.isInScope(model, row, each)),
    );
    const page = pageOf(
      model,
      rows.map((row) => this.loadAsActor(model, row) as T),
      allowedQuery(model, asked),
      this.options,
      this.relatedRecords(),
    );
    const binaries = model.ownerField ? [] : model.storedFields.filter(({ kind }) => kind === 'binary');
    const unloaded = [...binaries, ...(asked.shallow ? model.listFields : [])].filter(
      ({ name }) => !name.includes('.'),
    );
    for (const item of page.items) for (const { name } of unloaded) writeProperty(item, name, undefined);
    await completeNames(model, page.items, this.fetchRelation);
    // What the names brought in.
    redact(model, page.items);
    return page;
  }

  find(model: ModelMetadata, key: RecordKey): Awaitable<object | undefined> {
    return withoutRestrictions(() => this.lock(model, key));
  }

  lock(model: ModelMetadata, key: RecordKey): Awaitable<object | undefined> {
    const row = this.transactions.read(model).get(model.parseKey(String(key)) ?? key);
    if (!row || !this.isSeen(model, row)) return undefined;
    const record = this.load(model, row);
    return then(completeNames(model, [record], this.fetchRelation), () => {
      redact(model, [record]);
      return record;
    });
  }

  async visible(model: ModelMetadata, keys: readonly RecordKey[]): Promise<object[]> {
    const records: object[] = [];
    for (const key of new Set(keys)) records.push(...itemsOf(await this.lock(model, key)));
    return sortedBy(model, records);
  }

  arrange(list: Field, rows: readonly object[]): void {
    const positions = this.transactions.write(ModelMetadata.of(Position)) as Map<RecordKey, Position>;
    rows.forEach((row, index) =>
      positions.set(positionName(ModelMetadata.targetOf(list), row), { number: index + 1 }),
    );
  }

  protected readonly resolve: Resolve = (relation, related) => {
    const target = ModelMetadata.targetOf(relation);
    return this.transactions.read(target).get(target.keyOf(related)) ?? related;
  };

  private readonly fetchRelation: FetchRelation = (model, field, keys, andAncestors) => {
    const [wanted, found] = [new Set(keys), [] as object[]];
    for (const key of wanted) {
      const row = this.transactions.read(model).get(key);
      if (!row || !this.isSeen(model, row)) continue;
      found.push(this.load(model, row));
      const parent = andAncestors && readProperty(row, field.name);
      if (parent) wanted.add(model.keyOf(parent));
    }
    return found;
  };

  abstract service<T>(token: Class<T>): T | undefined;

  private relatedRecords(): RelatedRecords {
    return {
      locale: this.service(Locale),
      related: (reference, related) => {
        const [target, row] = [ModelMetadata.targetOf(reference), this.resolve(reference, related)];
        if (!this.holds(target)) return related;
        return this.isSeen(target, row) ? this.load(target, row) : undefined;
      },
      children: (list, parent) => {
        const target = ModelMetadata.targetOf(list);
        return this.usersOf(target, target.field(list.inverse as string), parent)
          .filter((row) => this.isSeen(target, row))
          .map((row) => this.load(target, row));
      },
      named: (model, keys) => this.visible(model, keys),
    };
  }

  private isSeen(model: ModelMetadata, row: object): boolean {
    return this.isInScope(model, row, tenantScopeOf(model));
  }

  private isInScope(model: ModelMetadata, row: object, scope: Scope<object> | undefined): boolean {
    return !scope || liesInScope(model, row, scope, this.resolve);
  }

  private loadAsActor(model: ModelMetadata, row: object): object {
    const record = this.load(model, row);
    redact(model, [record]);
    return record;
  }

  /** Of another tenant's record, only the key is known. */
  private readonly resolveSeen: Resolve = (relation, related) => {
    const [target, row] = [ModelMetadata.targetOf(relation), this.resolve(relation, related)];
    return !this.holds(target) || this.isSeen(target, row) ? row : recordFor(relation, target.keyOf(row));
  };

  /** A copy with its references, and its lists. */
  private load(model: ModelMetadata, row: object): object {
    const record = copyRecord(model, row, this.resolveSeen);
    for (const field of model.listFields) writeProperty(record, field.name, this.listOf(field, row));
    return record;
  }

  private positionOf(model: ModelMetadata, row: object): number {
    const positions = this.transactions.read(ModelMetadata.of(Position)) as ReadonlyMap<RecordKey, Position>;
    return positions.get(positionName(model, row))?.number ?? Number.MAX_SAFE_INTEGER;
  }

  private listOf(field: Field, row: object): object[] {
    const target = ModelMetadata.targetOf(field);
    if (field.kind === 'rows') {
      const rows = this.usersOf(target, target.field(field.inverse!), row);
      if (field.position)
        rows.sort((one, other) => this.positionOf(target, one) - this.positionOf(target, other));
      return rows.map((each) => this.load(target, each));
    }
    const linked = itemsOf(readProperty(row, field.name))
      .filter((item) => !this.holds(target) || this.transactions.read(target).has(target.keyOf(item)))
      .map((item) => this.resolve(field, item))
      .filter((item) => !this.holds(target) || this.isSeen(target, item))
      .map((item) => copyRecord(target, item, this.resolveSeen));
    return sortedBy(target, linked, target.nameFields[0]);
  }

  protected usersOf(model: ModelMetadata, reference: Field, record: object): object[] {
    const refers = (row: object): boolean =>
      isSameValue(reference, readProperty(row, reference.name), record);
    return sortedBy(model, this.rowsOf(model).filter(refers));
  }

  protected rowsOf(model: ModelMetadata): object[] {
    return [...this.transactions.read(model).values()];
  }

  protected rowOf(model: ModelMetadata, record: object): object {
    return this.transactions.read(model).get(model.keyOf(record)) as object;
  }
}

function positionName(model: ModelMetadata, row: object): string {
  return `${model.type.name} ${model.keyOf(row)}`;
}
