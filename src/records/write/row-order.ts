import type { Field } from '../../model/field.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { uniqueSetsOf, valuesIn } from '../../model/unique-sets.js';
import { memo } from '../../support/memo.js';
import type { RecordStore, Violation } from '../store.js';
import type { Draft } from './draft.js';
import { spareValue } from './spare-value.js';

/** Those that the model declares, and those that only its table has turned out to have. */
const knownSetsOf = memo((model: ModelMetadata) => [...uniqueSetsOf(model)]);

/**
 * A database checks uniqueness row by row, but only the end state should count. So a row gives up a unique value
 * before the row that takes it over is written. Where rows trade values, one holds a spare value meanwhile.
 */
export async function updateInOrder(
  rows: readonly Draft[],
  store: RecordStore,
  update: (row: Draft) => Promise<void>,
): Promise<void> {
  const holders = (rows.length > 1 ? knownSetsOf(rows[0].model) : []).map((fields) => ({
    fields,
    rowWith: new Map(rows.map((row) => [valuesIn(row.stored as object, fields), row])),
  }));
  const [started, written] = [new Set<Draft>(), new Set<Draft>()];
  const write = async (row: Draft): Promise<void> => {
    started.add(row);
    for (const { fields, rowWith } of holders) {
      const wanted = valuesIn(row.record, fields);
      const holder = wanted === undefined ? undefined : rowWith.get(wanted);
      if (!holder || holder === row || written.has(holder)) continue;
      await (started.has(holder) ? setAside(holder, fields, store) : write(holder));
    }
    await update(row);
    written.add(row);
  };
  for (const row of rows) if (!started.has(row)) await write(row);
}

/** True when a row's change ran into a unique index that was not known, so that another try may go better. */
export function learnUnique({ model, place, stored }: Draft, { rule, fields }: Violation): boolean {
  if (rule !== 'unique' || !place || !stored || fields.length === 0) return false;
  const known = knownSetsOf(model);
  const isSame = (set: readonly Field[]): boolean =>
    set.length === fields.length && set.every((field) => fields.includes(field));
  return !known.some(isSame) && known.push(fields) > 0;
}

/** With no spare value, the database refuses the duplicate. */
async function setAside(row: Draft, unique: readonly Field[], store: RecordStore): Promise<void> {
  for (const field of unique.filter((each) => row.changes(each))) {
    const value = await spareValue(row, field, unique, store);
    if (value !== undefined) return store.setValues(row.model, row.record, [[field, value]]);
  }
}
