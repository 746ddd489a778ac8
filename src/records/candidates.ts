import type { ModelMetadata, RecordKey } from '../model/model-metadata.js';
import { distinctNamesOf } from './namesakes.js';
import { isPlainRepository, type CrudRepository } from './repository.js';

/** A table with more rows than this is searched, not listed. */
const SMALL_TABLE = 100;

export const byName = new Intl.Collator(undefined, { numeric: true });

export interface Candidate {
  value: string;
  label: string;
}

export function candidateOf(model: ModelMetadata, record: object): Candidate {
  return { value: String(model.keyOf(record)), label: model.nameOf(record) };
}

/** A record of which no list is shown. */
export async function findBriefly(
  repository: CrudRepository<object>,
  key: RecordKey,
): Promise<object | null> {
  if (!isPlainRepository(repository)) return repository.find(key);
  const { items } = await repository.page({ keys: [key], shownLists: [] });
  return items[0] ?? null;
}

/** Every record, when they are few enough to choose from a list. */
export async function allIfFew(
  model: ModelMetadata,
  repository: CrudRepository<object>,
): Promise<Candidate[] | undefined> {
  const { items } = await repository.page({ size: SMALL_TABLE + 1, uncounted: true, shallow: true });
  return items.length > SMALL_TABLE ? undefined : sorted(model, items);
}

async function sorted(model: ModelMetadata, records: readonly object[]): Promise<Candidate[]> {
  const labels = await distinctNamesOf(model, records);
  return records
    .map((record, index) => ({ value: String(model.keyOf(record)), label: labels[index] }))
    .sort((a, b) => byName.compare(a.label, b.label));
}
