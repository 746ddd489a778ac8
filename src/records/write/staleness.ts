import { followsOthers } from '../../model/business/rule-types.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue, itemsOf } from '../../model/values.js';
import { readProperty } from '../../support/types.js';
import { mayReadField } from '../access/rights.js';
import { StaleRecordError } from '../refusals.js';

/** What was never loaded, or is hidden, cannot be stale. Nor can a list that `counts` leaves out. */
export function requireFresh(
  model: ModelMetadata,
  original: object,
  current: object,
  counts: (list: string) => boolean,
): void {
  const fields = [...model.storedFields, ...model.listFields.filter(({ name }) => counts(name))];
  if (differs(model, fields, original, current)) throw new StaleRecordError(current);
}

function differs(model: ModelMetadata, fields: readonly Field[], original: object, current: object): boolean {
  return fields.some((field) => {
    const [seen, now] = [original, current].map((record) => readProperty(record, field.name));
    if (seen === undefined || followsOthers(field) || !mayReadField(model, field)) return false;
    if (field.kind !== 'rows') return !isSameValue(field, seen, now);
    const [rows, seenRows, rowsNow] = [ModelMetadata.targetOf(field), itemsOf(seen), itemsOf(now)];
    const cells = [...rows.storedFields, ...rows.listFields];
    return (
      seenRows.length !== rowsNow.length ||
      seenRows.some((row, index) => differs(rows, cells, row, rowsNow[index]))
    );
  });
}
