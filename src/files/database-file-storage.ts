import { Readable } from 'node:stream';
import type { DataSource } from 'typeorm';
import { runSql } from '../records/sql.js';
import type { ByteRange } from '../support/types.js';
import { FileStorage } from './file-storage.js';
import { slice } from './read-range.js';

export const CHUNK_BYTES = 512 * 1024;

/** Keeps each file as rows of `purlin_file_chunks`, so that no file is ever in memory whole. */
export class DatabaseFileStorage extends FileStorage {
  constructor(private readonly dataSource: DataSource) {
    super();
  }

  async write(id: string, content: Readable): Promise<void> {
    let position = 0;
    for await (const bytes of chunksOf(content)) {
      await runSql(
        this.dataSource,
        'INSERT INTO purlin_file_chunks (file_id, position, bytes) VALUES (:id, :position, :bytes)',
        { id, position: position++, bytes },
      );
    }
  }

  async read(id: string): Promise<Readable | undefined> {
    const first = await this.chunk(id, 0);
    return first && Readable.from(this.chunksFrom(id, 0, first), { objectMode: false });
  }

  override async readPart(id: string, { start, end }: ByteRange): Promise<Readable | undefined> {
    const position = Math.floor(start / CHUNK_BYTES);
    const [first, skipped] = [await this.chunk(id, position), position * CHUNK_BYTES];
    const rest = { start: start - skipped, end: end - skipped };
    return first && Readable.from(slice(this.chunksFrom(id, position, first), rest), { objectMode: false });
  }

  async delete(id: string): Promise<void> {
    await runSql(this.dataSource, 'DELETE FROM purlin_file_chunks WHERE file_id = :id', { id });
  }

  private async *chunksFrom(id: string, from: number, first: Buffer): AsyncIterable<Buffer> {
    let bytes: Buffer | undefined = first;
    for (let position = from + 1; bytes.length === CHUNK_BYTES; position++) {
      yield bytes;
      bytes = await this.chunk(id, position);
      if (!bytes) throw new Error(`The file ${id} was deleted while it was being read.`);
    }
    yield bytes;
  }

  private async chunk(id: string, position: number): Promise<Buffer | undefined> {
    const [row] = await runSql<{ bytes: Buffer }>(
      this.dataSource,
      'SELECT bytes FROM purlin_file_chunks WHERE file_id = :id AND position = :position',
      { id, position },
    );
    return row?.bytes;
  }
}

/** The last one is always short, if need be empty, which tells a whole file from a cut one. */
async function* chunksOf(content: Readable): AsyncIterable<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const bytes of content as AsyncIterable<Uint8Array>) {
    held = Buffer.concat([held, bytes]);
    for (; held.length >= CHUNK_BYTES; held = held.subarray(CHUNK_BYTES)) yield held.subarray(0, CHUNK_BYTES);
  }
  yield held;
}
