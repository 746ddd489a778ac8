import type { Repository } from 'typeorm';
import type { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { readProperty } from '../support/types.js';
import { failureOf } from '../databases/databases.js';
import { findBlockers, findConflicts } from './write/explain-refusal.js';
import { findRecord, modelOf, wholeRecord, within } from './reading.js';
import { missingRecord, SaveRefusedError, StaleRecordError, unexplained, type Problem } from './refusals.js';
import { RowWriter } from './write/record-writer.js';
import { refuseLeavingScope, valuesOfScope, type Scope } from './scope.js';
import { UnitOfWork } from './unit-of-work.js';
import { announce } from './write-hooks.js';

/** Inserts a record, never replacing one. Throws `SaveRefusedError` for a duplicate or a missing related row. */
export async function addRecord<T extends object>(
  table: Repository<T>,
  given: Partial<T>,
  scope?: Scope<T>,
): Promise<T> {
  const [{ manager }, model] = [table, modelOf(table)];
  const values = { ...given, ...valuesOfScope(model, scope) };
  const insert = async (): Promise<T> => {
    const after = await reload(table, (await new RowWriter(manager, model).insert(values)) as T);
    await announce({ manager, model, after });
    return after;
  };
  return write(table, insert, () => findConflicts(manager, model, values));
}

/** Applies `changes`, unless the stored record is no longer `original`: then throws `StaleRecordError`. */
export function updateRecord<T extends object>(
  table: Repository<T>,
  original: T,
  changes: Partial<T>,
  scope?: Scope<T>,
): Promise<T> {
  const [{ manager }, model] = [table, modelOf(table)];
  const key = model.keyOf(original);
  const update = async (): Promise<T> => {
    const before = await lock(table, original, scope);
    // A list that stays as it is cannot be stale, even if only a part of it was loaded.
    requireUnchanged(model, original, before, (name) => readProperty(changes, name) !== undefined);
    if (model.keyOf({ ...before, ...changes }) !== key)
      throw new PurlinError(`The key of a ${model.type.name} cannot be changed.`);
    refuseLeavingScope(model, changes, scope);
    await new RowWriter(manager, model).update(before, changes);
    const after = await reload(table, before);
    await announce({ manager, model, before, after });
    return after;
  };
  return write(table, update, () => findConflicts(manager, model, changes, key));
}

/** Deletes `original` with its owned rows, unless it has changed or other rows use it: then throws `SaveRefusedError`. */
export async function removeRecord<T extends object>(
  table: Repository<T>,
  original: T,
  scope?: Scope<T>,
): Promise<void> {
  const [{ manager }, model] = [table, modelOf(table)];
  const remove = async (): Promise<T> => {
    const before = await lock(table, original, scope);
    requireUnchanged(model, original, before, () => true);
    await new RowWriter(manager, model).remove(before);
    await announce({ manager, model, before });
    return before;
  };
  await write(table, remove, () => findBlockers(manager, model, original));
}

/** The constraints decide, so two racing requests cannot both win; `explain` then finds out why. */
async function write<T extends object>(
  { manager }: Repository<T>,
  work: () => Promise<T>,
  explain: () => Promise<Problem[]>,
): Promise<T> {
  try {
    // A repository taken from a transaction's manager must stay in that transaction.
    return await (manager.queryRunner
      ? manager.transaction(work)
      : UnitOfWork.of(manager.connection).run(work));
  } catch (cause) {
    if (!failureOf(cause)) throw cause;
    const problems = await explain();
    throw new SaveRefusedError(problems.length > 0 ? problems : [unexplained()], { cause });
  }
}

/** As stored, so that it can be the `original` of the next change. */
async function reload<T extends object>(table: Repository<T>, record: T): Promise<T> {
  return (await findRecord(table, modelOf(table).keyOf(record))) ?? record;
}

async function lock<T extends object>(table: Repository<T>, original: T, scope?: Scope<T>): Promise<T> {
  const model = modelOf(table);
  const locked = await wholeRecord(
    table,
    within(table, scope)
      .whereKeys([model.keyOf(original)])
      .lock(),
  );
  if (!locked) throw missingRecord(model);
  return locked;
}

/** What was never loaded, such as a reference that was not joined, cannot be stale. */
function requireUnchanged(
  model: ModelMetadata,
  original: object,
  current: object,
  counts: (list: string) => boolean,
): void {
  for (const field of [...model.storedFields, ...model.listFields.filter(({ name }) => counts(name))]) {
    const seen = readProperty(original, field.name);
    if (seen !== undefined && !isSameValue(field, seen, readProperty(current, field.name)))
      throw new StaleRecordError(current);
  }
}
