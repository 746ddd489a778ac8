import { createReadStream } from 'node:fs';
import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { RecordKey } from '../model/model-metadata.js';
import { temporaryFolder } from '../support/temporary-folders.js';

/**
 * The keys that `list` gives, in batches. They are listed once, into a file, so that slow work on them holds
 * no connection, no transaction and little memory.
 */
export async function* spooledKeys(
  list: (take: (keys: RecordKey[]) => Promise<void>) => Promise<void>,
  size: number,
): AsyncGenerator<RecordKey[]> {
  const folder = await temporaryFolder('keys');
  const file = join(folder, 'keys');
  try {
    await appendFile(file, '');
    await list((keys) => appendFile(file, keys.map((key) => `${JSON.stringify(key)}\n`).join('')));
    let rest = '';
    for await (const chunk of createReadStream(file, 'utf8')) {
      const lines = `${rest}${chunk}`.split('\n');
      rest = lines.pop() ?? '';
      while (lines.length > 0) yield lines.splice(0, size).map((line) => JSON.parse(line) as RecordKey);
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
