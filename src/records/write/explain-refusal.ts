import type { EntityManager } from 'typeorm';
import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { itemsOf, storedValue } from '../../model/values.js';
import { isMissing, readProperty, type ModelClass } from '../../support/types.js';
import { RecordQuery } from '../record-query.js';
import { blockedBy, BLOCKERS_NAMED, duplicateIn, duplicateKey, vanished, type Problem } from '../refusals.js';
import { isVisible } from '../scope.js';

/** Why the database would not take `values`. `own` is the key of the record that they were to change. */
export async function findConflicts(
  manager: EntityManager,
  model: ModelMetadata,
  values: object,
  own?: RecordKey,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const exists = async (other: ModelMetadata, key: unknown): Promise<boolean> =>
    (await new RecordQuery(manager, other).whereKeys([key as RecordKey]).count()) > 0;

  if (own === undefined && model.keys.length > 1 && (await exists(model, model.keyOf(values)))) {
    problems.push(duplicateKey(model));
  }
  for (const field of [...model.storedFields, ...model.listFields]) {
    const value = readProperty(values, field.name);
    if (isMissing(value)) continue;
    if (field.unique) {
      const holders = await new RecordQuery(manager, model).where(field, value).records();
      if (holders.some((holder) => model.keyOf(holder) !== own)) problems.push(duplicateIn(model, field));
    }
    if (field.kind === 'rows') problems.push(...(await findRowConflicts(manager, field, itemsOf(value))));
    else if (field.target) {
      for (const key of itemsOf(storedValue(field, value))) {
        if (!(await exists(ModelMetadata.targetOf(field), key))) problems.push(vanished(field));
      }
    }
  }
  return problems;
}

/** The records that keep `record` from being deleted. */
export async function findBlockers(
  manager: EntityManager,
  model: ModelMetadata,
  record: object,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const relation of manager.connection.entityMetadatas.flatMap(({ relations }) => relations)) {
    const leadsHere = relation.isOwning && relation.inverseEntityMetadata.target === model.type;
    if (!leadsHere || /CASCADE|SET NULL/.test(relation.onDelete ?? '')) continue;
    const other = ModelMetadata.of(relation.entityMetadata.target as ModelClass);
    const field = other.field(relation.propertyPath);
    if (field === other.ownerField) continue;
    const users = (): RecordQuery<object> => new RecordQuery(manager, other).where(field, record);
    const examples = await users().sort(undefined, 'ASC').records(0, BLOCKERS_NAMED);
    if (examples.length === 0) continue;
    // An owned row is found through its parent.
    const { ownerField } = other;
    const shown = examples.map((example) =>
      ownerField ? (readProperty(example, ownerField.name) as object) : example,
    );
    const names = shown
      .filter((example) => isVisible(manager.connection, example))
      .map((example) => ModelMetadata.ofRecord(example).nameOf(example));
    problems.push(blockedBy(model, other, names, await users().count()));
  }
  return problems;
}

async function findRowConflicts(manager: EntityManager, field: Field, rows: object[]): Promise<Problem[]> {
  const model = ModelMetadata.targetOf(field);
  const problems: Problem[] = [];
  for (const [index, row] of rows.entries()) {
    for (const { field: cell, message } of await findConflicts(manager, model, row, model.keyOf(row) ?? '')) {
      problems.push({ field: `${field.name}[${index}].${cell}`, message });
    }
  }
  return problems;
}
