import type { DataSource } from 'typeorm';
import type { Field } from '../../model/field.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';
import { forEachRecord, Tally, type Visit } from './each-record.js';
import { inWorkingOrder } from './model-order.js';
import { isRoundingNoise, recomputeRecord, type Drift, type RecomputeOptions } from './recompute-record.js';

/** A pass settles at least one level of a tree, and mostly all. Records that are their own ancestors never settle. */
const MOST_PASSES = 100;

export interface Recomputed extends Visit {
  model: ModelMetadata;
  drifts: Tally<Drift & { key: RecordKey }>;
}

/**
 * Recomputes all records of some models, and of the parents that they feed, children first. A model is gone through
 * again whenever one that it reads has moved, as a tree reads itself.
 */
export async function recomputeModels(
  dataSource: DataSource,
  named: readonly ModelMetadata[],
  options: RecomputeOptions = {},
): Promise<Recomputed[]> {
  const copies: readonly Field[] = (await options.copies?.()) ?? [];
  const sources = inWorkingOrder(named, copies);
  const results = [...sources.keys()].map((model) => ({
    ...{ model, records: 0, failures: new Tally<string>(), drifts: new Tally<Drift & { key: RecordKey }>() },
    ...{ isDue: true, passes: 0 },
  }));
  for (let result = results.at(0); result; result = results.find(({ isDue }) => isDue)) {
    const { model, drifts } = result;
    let moved: RecordKey | undefined;
    // Children are mostly newer than their parents, so one of the two directions settles a tree at once.
    const dir = result.passes++ % 2 === 0 ? 'asc' : 'desc';
    const visit = await forEachRecord(dataSource, model, { dir }, async (key, store) => {
      for (const drift of await recomputeRecord(store, model, key, options)) {
        if (!isRoundingNoise(drift)) drifts.add({ ...drift, key });
        moved = key;
      }
    });
    Object.assign(result, visit, { isDue: false });
    if (moved === undefined || options.reportsOnly) continue;
    if (result.passes >= MOST_PASSES) {
      result.failures.add(
        `${model.type.name} ${moved}: It still changes after ${MOST_PASSES} passes. Is it its own ancestor, or does a formula give another result each time?`,
      );
    }
    for (const other of results)
      other.isDue ||= other.passes < MOST_PASSES && sources.get(other.model)?.includes(model) === true;
  }
  return results;
}
