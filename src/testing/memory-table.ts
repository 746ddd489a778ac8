import { randomUUID } from 'node:crypto';
import {
  blockedBy,
  BLOCKERS_NAMED,
  duplicateIn,
  duplicateKey,
  foreignRow,
  SaveRefusedError,
  vanished,
  type Problem,
} from '../records/refusals.js';
import { entityOf } from '../model/entity.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue, itemsOf } from '../model/values.js';
import { isMissing, readProperty, writeProperty } from '../support/types.js';
import { sortedBy } from './in-memory-page.js';
import { copyRecord, recordFor, type Resolve } from './memory-records.js';

/** The rows of one model. Owned rows lie in their own model's table. A stored row is replaced, never changed. */
export class MemoryTable {
  rows = new Map<RecordKey, object>();
  private lastKey = 0;

  /** A model that `tables` lacks has its records taken on trust. */
  constructor(
    readonly model: ModelMetadata,
    private readonly tables: Map<ModelMetadata, MemoryTable>,
  ) {
    tables.set(model, this);
    for (const rows of this.lists('rows').map((field) => ModelMetadata.targetOf(field)))
      if (!tables.has(rows)) new MemoryTable(rows, tables);
  }

  /** A copy with its references, and its lists. */
  load(row: object): object {
    const record = copyRecord(this.model, row, this.resolve);
    for (const field of this.model.listFields) writeProperty(record, field.name, this.listOf(field, row));
    return record;
  }

  /** Gives the key. */
  insert(values: object): RecordKey {
    const record = Object.assign(new this.model.type(), values);
    const { name, generated, kind } = this.model.key;
    if (generated)
      writeProperty(
        record,
        name,
        kind === 'integer' ? ++this.lastKey : (readProperty(record, name) ?? randomUUID()),
      );
    return this.write(record);
  }

  /** What `changes` leaves undefined stays as it is. */
  update(key: RecordKey, changes: object): RecordKey {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    return this.write(Object.assign(this.load(this.rows.get(key)!), Object.fromEntries(given)), key);
  }

  remove(key: RecordKey): void {
    const record = this.rows.get(key);
    if (!record) return;
    this.rows.delete(key);
    const problems = [...this.tables.values()].flatMap((table) => table.release(this.model, record));
    if (problems.length > 0) throw new SaveRefusedError(problems);
  }

  private readonly resolve: Resolve = (relation, related) =>
    this.tableOf(relation)?.rows.get(ModelMetadata.targetOf(relation).keyOf(related)) ?? related;

  private write(record: object, own?: RecordKey): RecordKey {
    const row = copyRecord(this.model, record, this.resolve);
    for (const field of this.lists('references')) {
      const target = ModelMetadata.targetOf(field);
      const linked = itemsOf(readProperty(record, field.name)).map((item) =>
        copyRecord(target, recordFor(field, item), this.resolve),
      );
      writeProperty(row, field.name, [...new Map(linked.map((item) => [target.keyOf(item), item])).values()]);
    }
    const problems = this.conflicts(row, own);
    if (problems.length > 0) throw new SaveRefusedError(problems);
    const key = this.model.keyOf(row);
    this.rows.set(key, row);
    for (const field of this.lists('rows'))
      this.writeRows(field, row, itemsOf(readProperty(record, field.name)));
    return key;
  }

  /** Removals go first, so that a new row can take over a unique value. */
  private writeRows(field: Field, parent: object, given: object[]): void {
    const table = this.tableOf(field)!;
    const rows = given.map((row) => ({ ...row, [field.inverse!]: parent }));
    const keys = rows.map((row) => table.model.keyOf(row));
    const before = this.listOf(field, parent).map((row) => table.model.keyOf(row));
    if (table.model.key.generated && keys.some((key) => !isMissing(key) && !before.includes(key)))
      throw new SaveRefusedError([foreignRow(this.model, field)]);
    for (const key of before) if (!keys.includes(key)) table.remove(key);
    for (const [index, row] of rows.entries()) {
      try {
        if (before.includes(keys[index]) && keys.indexOf(keys[index]) === index)
          table.update(keys[index], row);
        else table.insert(row);
      } catch (error) {
        if (!(error instanceof SaveRefusedError)) throw error;
        throw new SaveRefusedError(
          error.problems.map((problem) => ({
            ...problem,
            field: problem.field && `${field.name}[${index}].${problem.field}`,
          })),
        );
      }
    }
  }

  private listOf(field: Field, row: object): object[] {
    const [target, table] = [ModelMetadata.targetOf(field), this.tableOf(field)];
    if (field.kind === 'rows')
      return table!.usersOf(target.field(field.inverse!), row).map((each) => table!.load(each));
    const linked = itemsOf(readProperty(row, field.name)).filter(
      (item) => !table || table.rows.has(target.keyOf(item)),
    );
    return sortedBy(
      target,
      linked.map((item) => copyRecord(target, this.resolve(field, item), this.resolve)),
      target.nameFields[0],
    );
  }

  private conflicts(row: object, own?: RecordKey): Problem[] {
    const { model } = this;
    const others = [...this.rows].filter(([key]) => key !== own).map(([, other]) => other);
    const isRepeat = model.keys.length > 1 && own === undefined && this.rows.has(model.keyOf(row));
    const problems = [...model.storedFields, ...this.lists('references')].flatMap((field): Problem | [] => {
      const value = readProperty(row, field.name);
      const holder = field.name.includes('.') ? readProperty(row, field.name.replace(/\.[^.]*$/, '')) : row;
      if (isMissing(value))
        return field.required && holder ? { message: `${model.type.name}.${field.name} needs a value.` } : [];
      if (field.unique && others.some((other) => isSameValue(field, value, readProperty(other, field.name))))
        return duplicateIn(model, field);
      const table = field.target && this.tableOf(field);
      return table && itemsOf(value).some((item) => !table.rows.has(table.model.keyOf(item)))
        ? vanished(field)
        : [];
    });
    return isRepeat ? [duplicateKey(model), ...problems] : problems;
  }

  /** Does to the rows that refer to a deleted record what their foreign keys say, and tells which forbid it. */
  private release(model: ModelMetadata, record: object): Problem[] {
    const { ownerField, storedFields, type } = this.model;
    return storedFields
      .filter(({ target }) => target?.() === model.type)
      .flatMap((field) => {
        const users = this.usersOf(field, record);
        const rule =
          field === ownerField
            ? 'CASCADE'
            : entityOf(type)?.options.relations?.[field.name as never]?.['onDelete'];
        for (const key of users.map((row) => this.model.keyOf(row))) {
          if (rule === 'CASCADE') this.remove(key);
          if (rule === 'SET NULL') this.update(key, { [field.name]: null });
        }
        if (users.length === 0 || rule === 'CASCADE' || rule === 'SET NULL') return [];
        // An owned row is found through its parent.
        const shown = users
          .slice(0, BLOCKERS_NAMED)
          .map((row) => this.load(row))
          .map((row) => (ownerField ? (readProperty(row, ownerField.name) as object) : row));
        return blockedBy(
          model,
          this.model,
          shown.map((each) => ModelMetadata.ofRecord(each).nameOf(each)),
          users.length,
        );
      });
  }

  private usersOf(reference: Field, record: object): object[] {
    return sortedBy(
      this.model,
      [...this.rows.values()].filter((row) =>
        isSameValue(reference, readProperty(row, reference.name), record),
      ),
    );
  }

  private lists(kind: 'rows' | 'references'): Field[] {
    return this.model.listFields.filter((field) => field.kind === kind);
  }

  private tableOf(relation: Field): MemoryTable | undefined {
    return this.tables.get(ModelMetadata.targetOf(relation));
  }
}
