import { createWriteStream } from 'node:fs';
import { mkdir, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ByteRange } from '../support/types.js';
import { checkedId, FileStorage } from './file-storage.js';

/** Keeps each file as `<folder>/v1/<first two digits>/<id>`. */
export class DiskFileStorage extends FileStorage {
  constructor(private readonly folder: string) {
    super();
  }

  async write(id: string, content: Readable): Promise<void> {
    const path = this.pathOf(id);
    await mkdir(dirname(path), { recursive: true });
    await pipeline(content, createWriteStream(path, { flags: 'wx', mode: 0o600, flush: true }));
  }

  read(id: string): Promise<Readable | undefined> {
    return this.readPart(id);
  }

  override async readPart(id: string, range?: ByteRange): Promise<Readable | undefined> {
    try {
      return (await open(this.pathOf(id))).createReadStream(range);
    } catch (error) {
      if ((error as { code?: string }).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  async delete(id: string): Promise<void> {
    await rm(this.pathOf(id), { force: true });
  }

  private pathOf(id: string): string {
    return join(this.folder, 'v1', checkedId(id).slice(0, 2), id);
  }
}
