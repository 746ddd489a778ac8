import { randomBytes } from 'node:crypto';
import { StoredFile } from '../model/stored-file.js';

/** A file that no storage has yet. It equals the one that is stored for it, whose `id` cannot be foreseen. */
export class MemoryFile extends StoredFile {
  readonly #bytes: Buffer;

  constructor(name: string, type: string, bytes: Buffer) {
    super(randomBytes(16).toString('hex'), name, type, bytes.length);
    Object.defineProperty(this, 'id', { enumerable: false });
    this.#bytes = bytes;
  }

  get bytes(): Buffer {
    return this.#bytes;
  }
}

/** The values, with each such file in them replaced by what `store` makes of it. */
export async function withStoredFiles<V>(
  values: V,
  store: (file: MemoryFile) => Promise<StoredFile>,
): Promise<V> {
  if (values instanceof MemoryFile) return (await store(values)) as V;
  if (typeof values !== 'object' || !values || ArrayBuffer.isView(values)) return values;
  const holder = values as Record<string, unknown>;
  for (const name of Object.keys(holder)) {
    const stored = await withStoredFiles(holder[name], store);
    if (stored !== holder[name]) holder[name] = stored;
  }
  return values;
}
