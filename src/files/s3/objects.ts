import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Logger } from '@nestjs/common';
import type { Settings } from '../../settings/settings.js';
import { PurlinError } from '../../support/errors.js';
import { temporaryFolder } from '../../support/temporary-folders.js';
import type { ByteRange } from '../../support/types.js';
import { within } from '../../support/within.js';
import { checkedId, newFileId, reasonOf, StorageOutage } from '../file-storage.js';
import { slice, streamOver } from '../read-range.js';
import { Bucket, Silence, SILENCE_MS, type Upload } from './bucket.js';
import { adviceFor, Refusal } from './refusal.js';

/** The most that S3 takes in one request. */
const MOST_BYTES = 5 * 1024 ** 3;

/** Keeps each file as the object `v1/<id>`. */
export class Objects {
  private readonly bucket: Bucket;

  constructor(
    settings: Settings,
    private readonly prefix: string,
  ) {
    this.bucket = new Bucket(settings, prefix);
  }

  /** By way of a temporary file, so that one request carries it all: that can be repeated, and leaves no parts behind. */
  async write(id: string, content: Readable): Promise<void> {
    const key = keyOf(id);
    const folder = await temporaryFolder('object');
    try {
      const upload = await spool(content, join(folder, 'content'));
      if (upload.size > MOST_BYTES) throw new PurlinError('A file in S3 can have at most 5 GB.');
      const response = await this.bucket.send('PUT', key, { upload }).catch((error) => this.fail(error));
      response.resume();
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  async read(id: string, range?: ByteRange): Promise<Readable | undefined> {
    const response = await this.unlessMissing(
      this.bucket.send('GET', keyOf(id), { range: range && `bytes=${range.start}-${range.end}` }),
    );
    if (!response) return undefined;
    const chunks = this.chunksOf(response);
    // A store may ignore a range.
    return streamOver(response, range && response.statusCode === 200 ? slice(chunks, range) : chunks);
  }

  async delete(id: string): Promise<void> {
    (await this.unlessMissing(this.bucket.send('DELETE', keyOf(id))))?.resume();
  }

  /** Asks for an object that cannot exist, which only the right bucket, asked with the right keys, says it lacks. */
  async ping(): Promise<void> {
    const content = await this.read(newFileId());
    if (!content) return;
    content.destroy();
    this.fail(new Refusal(200));
  }

  /** A store that is only away does not keep the app from starting. */
  async checkSettings(): Promise<void> {
    try {
      await this.ping();
      const id = newFileId();
      await this.write(id, Readable.from([Buffer.from('Purlin checks that it can store files here.')]));
      await this.delete(id);
    } catch (error) {
      if (!(error instanceof StorageOutage)) throw error;
      if (error.cause instanceof PurlinError) throw error.cause;
      new Logger('Purlin').warn(reasonOf(error));
    }
  }

  private async *chunksOf(response: IncomingMessage): AsyncIterable<Buffer> {
    const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
    const next = (): Promise<IteratorResult<Buffer>> =>
      within(SILENCE_MS, chunks.next(), () => {
        throw new Silence();
      }).catch((error) => this.fail(error));
    for (let chunk = await next(); !chunk.done; chunk = await next()) yield chunk.value;
  }

  /** Any other 404, such as a proxy's or a missing bucket's, does not say that the file is gone. */
  private unlessMissing(answer: Promise<IncomingMessage>): Promise<IncomingMessage | undefined> {
    return answer.catch((error: unknown) =>
      error instanceof Refusal && error.code === 'NoSuchKey' ? undefined : this.fail(error),
    );
  }

  private fail(cause: unknown): never {
    const { message, code } = cause as Error & { code?: string };
    const advice = adviceFor(cause, this.prefix);
    const problem = `The bucket in ${this.prefix}FILE_STORAGE cannot be used: ${(message || code)?.trim()}.`;
    throw new StorageOutage(advice ? new PurlinError(`${problem} ${advice}`) : new Error(problem));
  }
}

function keyOf(id: string): string {
  return `v1/${checkedId(id)}`;
}

async function spool(content: Readable, path: string): Promise<Upload> {
  const [hash, file] = [createHash('sha256'), createWriteStream(path, { mode: 0o600 })];
  async function* hashed(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    for await (const bytes of chunks) {
      hash.update(bytes);
      yield bytes;
    }
  }
  await pipeline(content, hashed, file);
  return { path, size: file.bytesWritten, sha256: hash.digest('hex') };
}
