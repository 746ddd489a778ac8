import type { Readable } from 'node:stream';
import type { ByteRange } from '../support/types.js';
import { FileStorage, StorageOutage } from './file-storage.js';
import { readRange } from './read-range.js';

/** Writes to the storage of today, and still has the files that were stored before `FILE_STORAGE` changed. */
export class ChangedFileStorage extends FileStorage {
  constructor(
    readonly present: FileStorage,
    readonly former: FileStorage,
  ) {
    super();
  }

  write(id: string, content: Readable): Promise<void> {
    return this.present.write(id, content);
  }

  read(id: string): Promise<Readable | undefined> {
    return this.readPart(id);
  }

  /** The former comes first: a file that is being moved is whole there, until it is whole in the present one. */
  override async readPart(id: string, range?: ByteRange): Promise<Readable | undefined> {
    let outage: StorageOutage | undefined;
    const old = await readRange(this.former, id, range).catch((error: unknown) => {
      if (!(error instanceof StorageOutage)) throw error;
      outage = error;
    });
    const content = old ?? (await readRange(this.present, id, range));
    if (!content && outage) throw outage;
    return content;
  }

  async delete(id: string): Promise<void> {
    await this.present.delete(id);
    await this.former.delete(id);
  }

  override async checkSettings(): Promise<void> {
    await Promise.all([this.present.checkSettings?.(), this.former.checkSettings?.()]);
  }

  override async ping(): Promise<void> {
    await Promise.all([this.present.ping?.(), this.former.ping?.()]);
  }
}
