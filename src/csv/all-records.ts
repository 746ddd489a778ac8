import { createReadStream } from 'node:fs';
import { appendFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { GridQuery } from '../records/page.js';
import { TypeOrmRepository, type CrudRepository } from '../records/repository.js';
import { keyOf, type RecordKey } from '../model/model-metadata.js';
import { yielder } from '../support/yielder.js';

const BATCH = 250;

/** Every record of a list, in its order, with one batch in memory at a time. All come from `repository.page`. */
export async function* allRecords<T extends object>(
  repository: CrudRepository<T>,
  query: GridQuery<T>,
): AsyncGenerator<T> {
  const yieldIfDue = yielder();
  const fromTheStart = { ...query, page: 1, after: undefined, size: BATCH, uncounted: true };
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
  if (isLong && repository instanceof TypeOrmRepository) {
    const { items } = await repository.page({ ...query, keys: [] });
    if (items.length === 0) return yield* byKeys<T>(repository, query, found.query);
  }
  for (let page = 1; found.page === page; found = await repository.page({ ...query, page: ++page })) {
    yield found.items;
    if (found.items.length < found.size) return;
  }
}

/**
 * Paging by offset sorts the table again for each page, and repeats or skips rows when others change. So the keys
 * are listed once, into a file: a slow download then holds no connection and no transaction.
 */
async function* byKeys<T extends object>(
  repository: TypeOrmRepository<T>,
  query: GridQuery<T>,
  asRun: GridQuery<T>,
): AsyncGenerator<T[]> {
  const folder = await mkdtemp(join(tmpdir(), 'purlin-keys-'));
  const file = join(folder, 'keys');
  try {
    await appendFile(file, '');
    await repository.listKeys(asRun, (keys) =>
      appendFile(file, keys.map((key) => `${JSON.stringify(key)}\n`).join('')),
    );
    for await (const keys of keysIn(file)) {
      const { items } = await repository.page({ ...query, keys });
      const byKey = new Map(items.map((record) => [keyOf(record), record]));
      yield keys.flatMap((key) => byKey.get(key) ?? []);
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* keysIn(file: string): AsyncGenerator<RecordKey[]> {
  let rest = '';
  for await (const chunk of createReadStream(file, 'utf8')) {
    const lines = `${rest}${chunk}`.split('\n');
    rest = lines.pop() ?? '';
    while (lines.length > 0) yield lines.splice(0, BATCH).map((line) => JSON.parse(line) as RecordKey);
  }
}
