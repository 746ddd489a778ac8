import { Readable } from 'node:stream';
import type { ByteRange } from '../support/types.js';
import type { FileStorage } from './file-storage.js';

/** A file, or a part of it. Of a storage that cannot seek, what comes before the part is read and dropped. */
export async function readRange(
  storage: FileStorage,
  id: string,
  range?: ByteRange,
): Promise<Readable | undefined> {
  if (!range) return storage.read(id);
  if (storage.readPart) return storage.readPart(id, range);
  const whole = await storage.read(id);
  return whole && streamOver(whole, slice(whole, range));
}

/** `Readable.from` alone would leave the source open, if the stream is destroyed before it is read. */
export function streamOver(source: Readable, chunks: AsyncIterable<Uint8Array>): Readable {
  // It may fail before it is read. Reading it then fails too.
  source.on('error', () => undefined);
  return Readable.from(chunks, { objectMode: false }).once('close', () => source.destroy());
}

export async function* slice(
  chunks: AsyncIterable<Uint8Array>,
  { start, end }: ByteRange,
): AsyncIterable<Uint8Array> {
  let offset = 0;
  for await (const bytes of chunks) {
    if (offset + bytes.length > start) yield bytes.subarray(Math.max(start - offset, 0), end + 1 - offset);
    if ((offset += bytes.length) > end) return;
  }
}
