import type { Field } from '../../model/field.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';
import { messageOf } from '../../support/errors.js';
import { readProperty } from '../../support/types.js';
import { SaveRefusedError } from '../refusals.js';
import { copyInto } from '../rules/copies.js';
import { runFormulas, setResult, type Failure } from '../rules/formulas.js';
import { isLocked } from '../rules/locks.js';
import { changedValuesOf, lockForRefresh, storeDerived } from '../rules/refresh.js';
import { RelatedRecords } from '../rules/related-records.js';
import { fromChildren } from '../rules/rollup-values.js';
import type { RecordStore } from '../store.js';
import type { Draft } from '../write/draft.js';

/** A sum of floating-point numbers that is adjusted step by step ends a few digits off one that is added up at once. */
const NOISE = { absolute: 1e-9, relative: 1e-12 };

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
  /** The `@CopiedFrom` fields, of the record or its rows, to copy afresh. It is asked once the record is locked. */
  copies?: () => Promise<readonly Field[]>;
  /** The fields that a migration has added. With these, a locked record keeps its other results, as on any write. */
  newFields?: readonly Field[];
}

/**
 * Works out one record's roll-ups from its children, and then its formulas, in a transaction of its own.
 * The record's own parents do not follow, since they may have drifted too: recompute those afterwards.
 */
export function recomputeRecord(
  store: RecordStore,
  model: ModelMetadata,
  key: RecordKey,
  { reportsOnly = false, copies, newFields }: RecomputeOptions = {},
): Promise<Drift[]> {
  return store.transaction(async () => {
    const draft = await lockForRefresh(model, key, store);
    if (!draft) return [];
    draft.keepsResults = newFields !== undefined && isLocked(draft);
    const failures = [
      ...(await copyAfresh(draft, (await copies?.()) ?? [], store)),
      ...(await rollUpAfresh(draft, store)),
      ...runFormulas(draft, newFields),
    ];
    if (failures.length > 0) throw new SaveRefusedError(failures.slice(0, 1).map(withCause));
    const drifts = changedValuesOf(draft).map(({ draft: holder, field }) => ({
      name: `${holder.place?.prefix ?? ''}${field.name}`,
      field,
      stored: readProperty(holder.stored as object, field.name),
      right: holder.value(field),
    }));
    if (!reportsOnly) await storeDerived(draft, store);
    return drifts;
  });
}

async function copyAfresh(root: Draft, fields: readonly Field[], store: RecordStore): Promise<Failure[]> {
  const related = new RelatedRecords(store);
  const failures: Failure[] = [];
  for (const model of new Set(root.all.map((draft) => draft.model))) {
    const drafts = root.all.filter((draft) => draft.model === model);
    for (const field of model.fields.filter((each) => fields.includes(each)))
      failures.push(...(await copyInto(drafts, field, related)));
  }
  return failures;
}

async function rollUpAfresh(draft: Draft, store: RecordStore): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const field of draft.model.fields.filter(({ rollup }) => rollup)) {
    const value = await fromChildren(draft.model, draft.record, field, store);
    const failure = setResult(draft, field, () => value);
    if (failure) failures.push(failure);
  }
  return failures;
}

export function isRoundingNoise({ field, stored, right }: Drift): boolean {
  if (field.kind !== 'number' || typeof stored !== 'number' || typeof right !== 'number') return false;
  return Math.abs(stored - right) <= Math.max(NOISE.absolute, NOISE.relative * Math.abs(right));
}

/** This is for the developer, who is told what a user is not. */
function withCause({ field, message, cause }: Failure): Failure {
  return { field, message: cause === undefined ? message : `${message} Its rule threw: ${messageOf(cause)}` };
}
