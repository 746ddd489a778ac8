import type { QueryDeepPartialEntity, Repository } from 'typeorm';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { fingerprintOf, storedValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { isMissing, readProperty, type ModelClass } from '../support/types.js';
import { isConstraintViolation } from './dialect.js';
import { findRecord, modelOf } from './reading.js';
import { RecordQuery } from './record-query.js';
import * as refusals from './refusals.js';
import { SaveRefusedError, StaleRecordError, type Problem } from './refusals.js';
import { UnitOfWork } from './unit-of-work.js';

const BLOCKERS_NAMED = 3;

/** Inserts a record, never replacing one. Throws `SaveRefusedError` for a duplicate or a missing related row. */
export function addRecord<T extends object>(table: Repository<T>, values: Partial<T>): Promise<T> {
  const record = Object.assign(new (modelOf(table).type)(), values);
  const insert = async (): Promise<T> => {
    await table.insert(record as QueryDeepPartialEntity<T>);
    return reload(table, record);
  };
  return write(table, insert, () => findConflicts(table, record));
}

/** Applies `changes`, unless the stored row is no longer `original`: then throws `StaleRecordError`. */
export function updateRecord<T extends object>(
  table: Repository<T>,
  original: T,
  changes: Partial<T>,
): Promise<T> {
  const model = modelOf(table);
  const key = model.keyOf(original);
  const update = async (): Promise<T> => {
    const changed = Object.assign(await lockUnchanged(table, original), changes);
    if (model.keyOf(changed) !== key)
      throw new PurlinError(`The key of a ${model.type.name} cannot be changed.`);
    return reload(table, await table.save(changed));
  };
  return write(table, update, () => findConflicts(table, changes, key));
}

/** Deletes `original`, unless it has changed or other rows use it: then throws `SaveRefusedError`. */
export async function removeRecord<T extends object>(table: Repository<T>, original: T): Promise<void> {
  const remove = async (): Promise<T> => table.remove(await lockUnchanged(table, original));
  await write(table, remove, () => findBlockers(table, original));
}

/** The constraints decide, so two racing requests cannot both win; `explain` then finds out why. */
async function write<T extends object>(
  table: Repository<T>,
  work: () => Promise<T>,
  explain: () => Promise<Problem[]>,
): Promise<T> {
  const { manager } = table;
  try {
    // A repository taken from a transaction's manager must stay in that transaction.
    return await (manager.queryRunner
      ? manager.transaction(work)
      : UnitOfWork.of(manager.connection).run(work));
  } catch (cause) {
    if (!isConstraintViolation(cause)) throw cause;
    const problems = await explain();
    const unexplained = { message: 'The database refused this change, because it breaks one of its rules.' };
    throw new SaveRefusedError(problems.length > 0 ? problems : [unexplained], { cause });
  }
}

/** As stored, so that it can be the `original` of the next change. */
async function reload<T extends object>(table: Repository<T>, record: T): Promise<T> {
  return (await findRecord(table, modelOf(table).keyOf(record))) ?? record;
}

async function lockUnchanged<T extends object>(table: Repository<T>, original: T): Promise<T> {
  const model = modelOf(table);
  const [current] = await new RecordQuery(table.manager, model)
    .where(model.key, model.keyOf(original))
    .lock()
    .records();
  if (!current) throw refusals.missingRecord(model);
  const expected = Object.assign(new model.type(), current, definedPartOf(original));
  if (fingerprintOf(current) !== fingerprintOf(expected)) throw new StaleRecordError(current);
  return current;
}

/** What was never loaded, such as a reference that was not joined, cannot be stale. */
function definedPartOf(record: object): object {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
}

async function findConflicts<T extends object>(
  table: Repository<T>,
  values: object,
  own?: RecordKey,
): Promise<Problem[]> {
  const model = modelOf(table);
  const problems: Problem[] = [];
  for (const field of model.storedFields) {
    const value = storedValue(field, readProperty(values, field.name));
    if (isMissing(value)) continue;
    if (field.unique) {
      const holders = await new RecordQuery(table.manager, model).where(field, value).records();
      if (holders.some((holder) => model.keyOf(holder) !== own))
        problems.push(refusals.duplicateIn(model, field));
    }
    if (field.kind === 'reference') {
      const related = table.manager.getRepository(ModelMetadata.targetOf(field).type);
      if (!(await findRecord(related, value as RecordKey))) problems.push(refusals.vanished(field));
    }
  }
  return problems;
}

async function findBlockers<T extends object>(table: Repository<T>, record: T): Promise<Problem[]> {
  const model = modelOf(table);
  const problems: Problem[] = [];
  for (const relation of table.manager.connection.entityMetadatas.flatMap(
    (entity) => entity.manyToOneRelations,
  )) {
    if (relation.inverseEntityMetadata !== table.metadata || /CASCADE|SET NULL/.test(relation.onDelete ?? ''))
      continue;
    const other = ModelMetadata.of(relation.entityMetadata.target as ModelClass);
    const users = (): RecordQuery<object> =>
      new RecordQuery(table.manager, other).where(other.field(relation.propertyName), record);
    const examples = await users().sort(other.key, 'ASC').records(0, BLOCKERS_NAMED);
    if (examples.length > 0) problems.push(refusals.blockedBy(model, other, examples, await users().count()));
  }
  return problems;
}
