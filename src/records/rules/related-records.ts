import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { relatedKey } from '../../model/values.js';
import { entryOf } from '../../support/memo.js';
import { isMissing } from '../../support/types.js';
import { batchesOf } from '../sql.js';
import type { RecordStore } from '../store.js';

/** The records that one write's rules read, whole and as they are stored. Each is fetched once. */
export class RelatedRecords {
  private readonly found = new Map<ModelMetadata, Map<string, object | undefined>>();

  constructor(private readonly store: RecordStore) {}

  /** In one query, however many rows name them. */
  async load(reference: Field, values: readonly unknown[]): Promise<void> {
    const model = ModelMetadata.targetOf(reference);
    if (!this.store.holds(model)) return;
    const known = entryOf(this.found, model, () => new Map<string, object | undefined>());
    const wanted = values
      .filter((value) => !isMissing(value))
      .map((value) => String(relatedKey(reference, value)));
    for (const keys of batchesOf([...new Set(wanted)].filter((key) => !known.has(key)))) {
      for (const key of keys) known.set(key, undefined);
      const query = { keys: keys as RecordKey[], size: keys.length, uncounted: true, shallow: true };
      for (const record of (await this.store.page(model, query)).items)
        known.set(String(model.keyOf(record)), record);
    }
  }

  /** After `load`. What the store does not have stays as it was given. */
  get(reference: Field, value: unknown): unknown {
    if (isMissing(value)) return value;
    return (
      this.found.get(ModelMetadata.targetOf(reference))?.get(String(relatedKey(reference, value))) ?? value
    );
  }
}
