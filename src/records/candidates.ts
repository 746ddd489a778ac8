import type { ModelMetadata, RecordKey } from '../model/model-metadata.js';
import { hasOwnText } from '../model/own-text.js';
import { readProperty } from '../support/types.js';
import { LARGE } from './recent-totals.js';
import { isPlainRepository, type CrudRepository } from './repository.js';

/** A table with more rows than this is searched, not listed. */
const SMALL_TABLE = 100;
const MATCHES_SHOWN = 20;
/** Of the records that hold a word somewhere, this many are checked for it in their own text. */
const MOST_CHECKED = 1000;

const byName = new Intl.Collator(undefined, { numeric: true });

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

/** The first records whose name, as it is offered, has these words. `more` tells that there may be others. */
export async function matching(
  model: ModelMetadata,
  repository: CrudRepository<object>,
  q: string,
): Promise<{ items: Candidate[]; more: boolean }> {
  const hasText = hasOwnText(model.type.prototype as object);
  const isNamed = model.nameFields.length > 0;
  // Nobody can tell which columns a `toString()` shows, so what the database finds is checked against it.
  const shows = (record: object): boolean => (isNamed && !hasText) || showsWords(model, record, q);
  const starting = (await startingWith(model, repository, q)).filter(shows);
  if (starting.length > 0) return { items: sorted(model, starting), more: true };
  const searched = isNamed ? model.nameFields : hasText ? undefined : model.keys;
  const fields = searched?.map(({ name }) => name);
  const find = async (size: number): Promise<object[]> =>
    (await repository.page({ q, fields, size, uncounted: true, shallow: true })).items;
  const first = await find(MATCHES_SHOWN + 1);
  const isEnough = first.length <= MATCHES_SHOWN || first.every(shows);
  const items = (isEnough ? first : await find(MOST_CHECKED)).filter(shows);
  const more = items.length > MATCHES_SHOWN;
  // A short name that many others contain could not be reached by typing more.
  const exact =
    more && isNamed && fields?.length === 1 && q
      ? (
          await repository.page({
            filters: { [fields[0]]: q },
            size: MATCHES_SHOWN,
            uncounted: true,
            shallow: true,
          })
        ).items
      : [];
  const all = [...sorted(model, exact.filter(shows)), ...sorted(model, items.slice(0, MATCHES_SHOWN))];
  return {
    items: all.filter(({ value }, index) => all.findIndex((other) => other.value === value) === index),
    more,
  };
}

/** The key is offered along with the name. */
function showsWords(model: ModelMetadata, record: object, q: string): boolean {
  const { value, label } = candidateOf(model, record);
  const shown = `${label} #${value}`.toLowerCase();
  return q
    .toLowerCase()
    .split(/\s+/)
    .every((word) => shown.includes(word));
}

/** Finding words anywhere may read all of a large table, while the index of a unique name finds its beginning at once. */
async function startingWith(
  model: ModelMetadata,
  repository: CrudRepository<object>,
  q: string,
): Promise<object[]> {
  const [field, other] = model.nameFields;
  if (!q || !field?.unique || other) return [];
  const { items } = await repository.page({
    sort: field.name,
    ranges: { [field.name]: { from: q } },
    size: MATCHES_SHOWN,
    uncounted: true,
    shallow: true,
  });
  const found = items.filter((record) =>
    String(readProperty(record, field.name)).toLowerCase().startsWith(q.toLowerCase()),
  );
  if (found.length === 0) return [];
  const beyond = await repository.page({ page: LARGE, size: 1, uncounted: true, shallow: true });
  return beyond.items.length > 0 ? found : [];
}

function sorted(model: ModelMetadata, records: readonly object[]): Candidate[] {
  return records.map((record) => candidateOf(model, record)).sort((a, b) => byName.compare(a.label, b.label));
}
