import type { EntityManager } from 'typeorm';
import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { isSameValue, itemsOf, storedValue } from '../../model/values.js';
import { copyOf, isMissing, readProperty, writeProperty } from '../../support/types.js';
import { insertDirectly } from '../direct-insert.js';
import { embeddedsIn } from '../record-shape.js';
import { foreignRow, SaveRefusedError } from '../refusals.js';
import { runSql } from '../sql.js';
import { TableMap } from '../table-map.js';

/** Writes a record's own row, its links and its owned rows. The caller holds the transaction, and has the record locked. */
export class RowWriter {
  constructor(
    private readonly manager: EntityManager,
    private readonly model: ModelMetadata,
  ) {}

  /** Gives the record with its key. */
  async insert(values: object): Promise<object> {
    const record = this.forTypeOrm(Object.assign(new this.model.type(), values));
    if (!(await insertDirectly(this.manager, this.map, record)))
      await this.manager.insert(this.model.type, record);
    for (const field of this.model.listFields)
      await this.writeList(field, record, [], itemsOf(readProperty(record, field.name)));
    return record;
  }

  /** What `changes` leaves undefined stays as it is. */
  async update(stored: object, changes: object): Promise<void> {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const record = Object.assign(copyOf(stored), given);
    const differs = (field: Field): boolean =>
      !isSameValue(field, readProperty(stored, field.name), readProperty(record, field.name));
    if (this.model.storedFields.some(differs))
      await this.manager.save(this.model.type, this.withoutLists(this.forTypeOrm(record)));
    for (const field of this.model.listFields.filter(differs)) {
      const [before, after] = [stored, record].map((state) => itemsOf(readProperty(state, field.name)));
      await this.writeList(field, stored, before, after);
    }
  }

  async remove(stored: object): Promise<void> {
    const record = this.forTypeOrm(copyOf(stored));
    if (this.map.entity.deleteDateColumn)
      return void (await this.manager.softRemove(this.model.type, record));
    for (const field of this.model.listFields)
      await this.writeList(field, stored, itemsOf(readProperty(stored, field.name)), []);
    await this.manager.remove(this.model.type, record);
  }

  /** TypeORM would write the links of an `@Entity()` class itself. */
  private withoutLists(record: object): object {
    const copy = copyOf(record);
    for (const { name } of this.model.listFields) writeProperty(copy, name, undefined);
    return copy;
  }

  private get map(): TableMap {
    return TableMap.of(this.manager.connection, this.model);
  }

  private writeList(field: Field, parent: object, before: object[], after: object[]): Promise<void> {
    return field.kind === 'rows'
      ? this.writeRows(field, parent, before, after)
      : this.writeLinks(field, parent, before, after);
  }

  private async writeLinks(field: Field, parent: object, before: object[], after: object[]): Promise<void> {
    const { table, own, other } = this.map.joinTableOf(field);
    const [had, has] = [before, after].map((items) => new Set(storedValue(field, items) as string[]));
    const run = (sql: string, key: RecordKey): Promise<unknown> =>
      runSql(this.manager, sql, {
        own: this.map.keyParameters(this.model.keyOf(parent))?.[0],
        other: this.map.targetOf(field).keyParameters(key)?.[0] ?? null,
      });
    for (const key of had)
      if (!has.has(key)) await run(`DELETE FROM ${table} WHERE ${own} = :own AND ${other} = :other`, key);
    for (const key of has)
      if (!had.has(key)) await run(`INSERT INTO ${table} (${own}, ${other}) VALUES (:own, :other)`, key);
  }

  /** Removals go first, so that a new row can take over a unique value. */
  private async writeRows(field: Field, parent: object, before: object[], after: object[]): Promise<void> {
    const model = ModelMetadata.targetOf(field);
    const writer = new RowWriter(this.manager, model);
    const owner = this.model.withKey(this.model.partsOf(this.model.keyOf(parent)) ?? []);
    const unclaimed = new Map(before.map((row) => [model.keyOf(row), row]));
    const plan = after.map((given) => {
      const row = Object.assign(copyOf(given), { [field.inverse as string]: owner });
      const key = model.keyOf(row);
      const stored = unclaimed.get(key);
      if (!stored && model.key.generated && !isMissing(key))
        throw new SaveRefusedError([foreignRow(this.model, field)]);
      unclaimed.delete(key);
      return { row, stored };
    });
    for (const row of unclaimed.values()) await writer.remove(row);
    for (const { row, stored } of plan) if (stored) await writer.update(stored, row);
    for (const { row, stored } of plan) if (!stored) await writer.insert(row);
  }

  /** TypeORM takes a null embedded value for "unchanged", and needs a reference as a record. */
  private forTypeOrm(record: object): object {
    for (const { name, shape = Object, members = [] } of embeddedsIn(this.model.fields)) {
      const value = readProperty(record, name);
      writeProperty(record, name, Object.assign(new shape(), value));
      if (isMissing(value)) for (const member of members) writeProperty(record, member.name, null);
    }
    for (const field of this.model.storedFields.filter(({ target }) => target)) {
      const key = readProperty(record, field.name);
      if (typeof key !== 'string' && typeof key !== 'number') continue;
      const target = ModelMetadata.targetOf(field);
      writeProperty(record, field.name, target.withKey(target.partsOf(key) ?? [key]));
    }
    return record;
  }
}
