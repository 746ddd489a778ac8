import { randomUUID } from 'node:crypto';
import { columnDefaultsOf } from '../model/decorated-entity.js';
import { entityOf } from '../model/entity.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { uniqueSetsOf, valuesIn } from '../model/unique-sets.js';
import { isSameValue, itemsOf, recordFor, relatedKey } from '../model/values.js';
import { allowedQuery } from '../records/access/queries.js';
import { redact } from '../records/access/redact.js';
import { tenantScopeOf } from '../records/access/tenancy.js';
import { withoutRestrictions } from '../records/actor.js';
import type { RecordOptions } from '../records/options.js';
import type { GridQuery, Page } from '../records/page.js';
import type { Scope } from '../records/scope.js';
import type { RecordStore, ValueQuery, Violation } from '../records/store.js';
import { completeNames, type FetchRelation } from '../records/whole-names.js';
import {
  copyOf,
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

class BrokenConstraint extends Error implements Violation {
  constructor(
    readonly rule: Violation['rule'],
    readonly fields: readonly Field[] = [],
  ) {
    super(`A constraint failed: ${rule} ${fields.map(({ name }) => name).join(', ')}`);
  }
}

class Counter {
  count = 0;
}

/** An owned row's place in its list, which no field of the row holds. */
class Position {
  number = 0;
}

/** Tables in memory, with the constraints that a migration would give them. Owned rows lie in their own model's. */
export class MemoryStore implements RecordStore {
  readonly transactions = new MemoryTransactions();
  readonly services = new Map<Class<unknown>, unknown>();
  /** For each model that it holds. As in a database, a key is not handed out twice. */
  private readonly lastKeys = new Map<ModelMetadata, number>();

  constructor(readonly options: RecordOptions) {}

  include(model: ModelMetadata): void {
    if (this.holds(model)) return;
    this.lastKeys.set(model, 0);
    for (const list of model.listFields) if (list.kind === 'rows') this.include(ModelMetadata.targetOf(list));
  }

  holds(model: ModelMetadata): boolean {
    return this.lastKeys.has(model);
  }

  transaction<T>(work: () => Promise<T>): Promise<T> {
    return this.transactions.run(work);
  }

  afterCommit(task: () => unknown): Promise<void> {
    return this.transactions.afterCommit(task);
  }

  service<T>(token: Class<T>): T | undefined {
    return this.services.get(token) as T | undefined;
  }

  /** Its transactions take turns. */
  lockName(): void {}

  lockRows(): void {}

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

  insert(model: ModelMetadata, given: object): object {
    const record = Object.assign(copyOf(given), columnDefaultsOf(given));
    const { name, generated, kind } = model.key;
    if (generated && kind === 'integer') {
      this.lastKeys.set(model, (this.lastKeys.get(model) ?? 0) + 1);
      writeProperty(record, name, this.lastKeys.get(model));
    } else if (generated) writeProperty(record, name, readProperty(record, name) ?? randomUUID());
    this.put(model, record, undefined);
    return record;
  }

  update(model: ModelMetadata, record: object): void {
    this.put(model, record, this.rowOf(model, record));
  }

  setValues(model: ModelMetadata, record: object, values: readonly [Field, unknown][]): void {
    const row = copyRecord(model, this.rowOf(model, record), this.resolve);
    for (const [{ name }, value] of values) writeProperty(row, name, value);
    this.update(model, row);
  }

  advanceCounter({ type }: ModelMetadata, field: Field, series: string, least: number): number {
    const counters = this.transactions.write(ModelMetadata.of(Counter)) as Map<RecordKey, Counter>;
    const name = `${type.name}.${field.name} ${series}`;
    const count = Math.max((counters.get(name)?.count ?? 0) + 1, least);
    counters.set(name, { count });
    return count;
  }

  /** Does to the rows that refer to it what their foreign keys say. */
  delete(model: ModelMetadata, record: object): void {
    if (!this.transactions.write(model).delete(model.keyOf(record))) return;
    for (const { model: other, field, onDelete } of this.referencesTo(model)) {
      for (const user of this.usersOf(other, field, record)) {
        if (onDelete === 'CASCADE') this.delete(other, user);
        else if (onDelete === 'SET NULL') this.setValues(other, user, [[field, null]]);
        else throw new BrokenConstraint('reference');
      }
    }
  }

  arrange(list: Field, rows: readonly object[]): void {
    const positions = this.transactions.write(ModelMetadata.of(Position)) as Map<RecordKey, Position>;
    rows.forEach((row, index) =>
      positions.set(positionName(ModelMetadata.targetOf(list), row), { number: index + 1 }),
    );
  }

  link(model: ModelMetadata, record: object, field: Field, related: unknown): void {
    this.requireRelated(field, related);
    const item = copyRecord(ModelMetadata.targetOf(field), recordFor(field, related), this.resolve);
    this.changeLinks(model, record, field, (links) => [...links, item]);
  }

  unlink(model: ModelMetadata, record: object, field: Field, related: unknown): void {
    const isOther = (link: object): boolean => relatedKey(field, link) !== relatedKey(field, related);
    this.changeLinks(model, record, field, (links) => links.filter(isOther));
  }

  /** It keeps no history and no files. */
  announce(): void {}

  deletesSoftly(): boolean {
    return false;
  }

  mayFill({ type }: ModelMetadata, { name }: Field): boolean {
    return name in columnDefaultsOf(new type());
  }

  restrictionsOn(model: ModelMetadata): { model: ModelMetadata; field: Field }[] {
    return this.referencesTo(model).filter(({ onDelete }) => !/CASCADE|SET NULL/.test(onDelete ?? ''));
  }

  violationIn(error: unknown): Violation | undefined {
    return error instanceof BrokenConstraint ? { rule: error.rule, fields: error.fields } : undefined;
  }

  private readonly resolve: Resolve = (relation, related) => {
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

  private put(model: ModelMetadata, record: object, old: object | undefined): void {
    const row = copyRecord(model, record, this.resolve);
    for (const { name, kind } of model.listFields)
      if (kind === 'references') writeProperty(row, name, old && readProperty(old, name));
    for (const field of model.storedFields) {
      const holder = field.name.includes('.') ? readProperty(row, field.name.replace(/\.[^.]*$/, '')) : row;
      if (field.required && !field.generated && holder && isMissing(readProperty(row, field.name)))
        throw new BrokenConstraint('required', [field]);
    }
    const others = this.rowsOf(model).filter((other) => other !== old);
    for (const fields of uniqueSetsOf(model)) {
      const values = valuesIn(row, fields);
      if (values !== undefined && others.some((other) => valuesIn(other, fields) === values))
        throw new BrokenConstraint('unique', fields);
    }
    this.transactions.write(model).set(model.keyOf(row), row);
    for (const field of model.storedFields)
      if (field.target) this.requireRelated(field, readProperty(row, field.name));
  }

  private requireRelated(field: Field, related: unknown): void {
    const target = ModelMetadata.targetOf(field);
    if (isMissing(related) || !this.holds(target)) return;
    if (!this.transactions.read(target).has(target.keyOf(recordFor(field, related))))
      throw new BrokenConstraint('reference');
  }

  private changeLinks(
    model: ModelMetadata,
    record: object,
    { name }: Field,
    change: (links: object[]) => object[],
  ): void {
    const row = copyOf(this.rowOf(model, record));
    writeProperty(row, name, change(itemsOf(readProperty(row, name))));
    this.transactions.write(model).set(model.keyOf(row), row);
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

  private referencesTo({ type }: ModelMetadata): { model: ModelMetadata; field: Field; onDelete?: string }[] {
    return [...this.lastKeys.keys()].flatMap((model) =>
      model.storedFields
        .filter(({ target }) => target?.() === type)
        .map((field) => {
          const declared = entityOf(model.type)?.options.relations?.[field.name as never]?.['onDelete'];
          return { model, field, onDelete: field === model.ownerField ? 'CASCADE' : declared };
        }),
    );
  }

  private usersOf(model: ModelMetadata, reference: Field, record: object): object[] {
    const refers = (row: object): boolean =>
      isSameValue(reference, readProperty(row, reference.name), record);
    return sortedBy(model, this.rowsOf(model).filter(refers));
  }

  private rowsOf(model: ModelMetadata): object[] {
    return [...this.transactions.read(model).values()];
  }

  private rowOf(model: ModelMetadata, record: object): object {
    return this.transactions.read(model).get(model.keyOf(record)) as object;
  }
}

function positionName(model: ModelMetadata, row: object): string {
  return `${model.type.name} ${model.keyOf(row)}`;
}
