import type { Locale } from '../../locale/locale.js';
import type { ModelMetadata, RecordKey } from '../../model/model-metadata.js';
import type { Tally } from './tally.js';

/** What a store finds for a summary, in no order. */
export interface Tallied {
  tallies: Tally[];
  /** Set when there were too many groups, and `tallies` are only the foremost. */
  total?: Tally;
  locale: Locale;
  /** Those of these related records that the actor may see the name of. */
  named(model: ModelMetadata, keys: readonly RecordKey[]): Promise<object[]>;
}
