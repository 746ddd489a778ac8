import type { Field } from '../../model/field.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';
import { isMissing, readProperty } from '../../support/types.js';
import { SaveRefusedError } from '../refusals.js';
import type { RecordStore } from '../store.js';
import type { Draft } from '../write/draft.js';
import { copyInto } from './copies.js';
import { reported } from './derive.js';
import { runFormulas, setResult, type Failure } from './formulas.js';
import { giveNumbers } from './numbering.js';
import { changedValuesOf, lockForRefresh, storeDerived } from './refresh.js';
import { RelatedRecords } from './related-records.js';
import { fromChildren } from './rollup-values.js';

/** A stored value that its rule no longer gives. */
export interface Drift {
  /** As a form would post it: `total`, or `lines[2].amount`. */
  name: string;
  field: Field;
  stored: unknown;
  right: unknown;
}

export interface RecomputeOptions {
  /** Stores nothing. */
  reportsOnly?: boolean;
  /** `@CopiedFrom` fields of the record or its rows to copy afresh, and `@Numbered` fields to give a number if they have none. */
  fill?: readonly Field[];
}

/**
 * Works out one record's roll-ups from its children, and then its formulas, in a transaction of its own.
 * The record's own parents do not follow, since they may have drifted too: recompute those afterwards.
 */
export function recomputeRecord(
  store: RecordStore,
  model: ModelMetadata,
  key: RecordKey,
  { reportsOnly = false, fill = [] }: RecomputeOptions = {},
): Promise<Drift[]> {
  return store.transaction(async () => {
    const draft = await lockForRefresh(model, key, store);
    if (!draft) return [];
    const failures = [...(await refill(draft, fill, store)), ...runFormulas(draft)];
    if (failures.length > 0) throw new SaveRefusedError(reported(model, failures));
    const drifts = changedValuesOf(draft).map(({ draft: holder, field }) => ({
      name: `${holder.place?.prefix ?? ''}${field.name}`,
      field,
      stored: readProperty(holder.stored as object, field.name),
      right: holder.value(field),
    }));
    if (reportsOnly) return drifts;
    await storeDerived(draft, store);
    draft.numbersDue = model.fields.filter(
      (field) => field.numbering && fill.includes(field) && isMissing(draft.value(field)),
    );
    if (draft.numbersDue.length > 0) await giveNumbers(draft, store);
    return drifts;
  });
}

async function refill(root: Draft, fill: readonly Field[], store: RecordStore): Promise<Failure[]> {
  const related = new RelatedRecords(store);
  const failures: (Failure | undefined)[] = [];
  for (const field of fill.filter(({ copiedFrom }) => copiedFrom)) {
    const drafts = root.all.filter(({ model }) => model.fields.includes(field));
    if (drafts.length > 0) failures.push(...(await copyInto(drafts, field, related)));
  }
  for (const field of root.model.fields.filter(({ rollup }) => rollup)) {
    const value = await fromChildren(root.model, root.record, field, store);
    failures.push(setResult(root, field, () => value));
  }
  return failures.filter((failure) => failure !== undefined);
}
