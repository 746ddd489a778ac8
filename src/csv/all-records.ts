import type { GridQuery } from '../records/page.js';
import { TypeOrmRepository, type CrudRepository } from '../records/repository.js';
import { spooledKeys } from '../records/spooled-keys.js';
import { keyOf, ModelMetadata } from '../model/model-metadata.js';
import { yielder } from '../support/yielder.js';

const BATCH = 250;
/** Rows with no key are read page by page, and each page sorts them all again. */
const KEYLESS_BATCH = 5000;

/** Every record of a list, in its order, with one batch in memory at a time. All come from `repository.page`. */
export async function* allRecords<T extends object>(
  repository: CrudRepository<T>,
  query: GridQuery<T>,
): AsyncGenerator<T> {
  const yieldIfDue = yielder();
  const size = hasKey(repository) ? BATCH : KEYLESS_BATCH;
  const fromTheStart = { ...query, page: 1, after: undefined, size, uncounted: true };
  for await (const batch of batchesOf(repository, fromTheStart)) {
    for (const record of batch) {
      yield record;
      await yieldIfDue();
    }
  }
}

async function* batchesOf<T extends object>(
  repository: CrudRepository<T>,
  query: GridQuery<T>,
): AsyncGenerator<T[]> {
  let found = await repository.page(query);
  const isLong = found.items.length >= found.size;
  // An app's own `page` may not know of `keys`.
  if (isLong && hasKey(repository) && repository instanceof TypeOrmRepository) {
    const { items } = await repository.page({ ...query, keys: [] });
    if (items.length === 0) return yield* byKeys<T>(repository, query, found.query);
  }
  for (let page = 1; found.page === page; found = await repository.page({ ...query, page: ++page })) {
    yield found.items;
    if (found.items.length < found.size) return;
  }
}

/** Paging by offset sorts the table again for each page, and repeats or skips rows when others change. */
async function* byKeys<T extends object>(
  repository: TypeOrmRepository<T>,
  query: GridQuery<T>,
  asRun: GridQuery<T>,
): AsyncGenerator<T[]> {
  for await (const keys of spooledKeys((take) => repository.listKeys(asRun, take), BATCH)) {
    const { items } = await repository.page({ ...query, keys });
    const byKey = new Map(items.map((record) => [keyOf(record), record]));
    yield keys.flatMap((key) => byKey.get(key) ?? []);
  }
}

function hasKey<T extends object>({ type }: CrudRepository<T>): boolean {
  return ModelMetadata.of(type).keys.length > 0;
}
