import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { Injectable, NotFoundException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { PostedFile } from '../http/uploads.js';
import { StoredFile } from '../model/stored-file.js';
import { Settings } from '../settings/settings.js';
import { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import type { ByteRange } from '../support/types.js';
import { chooseStorage } from './choose-storage.js';
import { FileLedger } from './file-ledger.js';
import { FileStorage, newFileId } from './file-storage.js';
import { readRange } from './read-range.js';
import { sniff } from './sniff.js';

/** How long a file waits for a record to take it. */
const PENDING_MS = 24 * 60 * 60 * 1000;

/**
 * Adds and reads the content of file fields, for code that does not go through a form.
 *
 * @example
 * await this.orders.update(order, { invoice: await this.files.add({ name: 'invoice.pdf', bytes }) });
 */
@Injectable()
export class Files {
  /** @internal */
  readonly ledger: FileLedger;
  private chosenStorage?: FileStorage;

  /** @internal */
  constructor(
    private readonly services: Services,
    private readonly dataSource: DataSource,
  ) {
    this.ledger = new FileLedger(dataSource);
  }

  /** Stores a file. Unless a record is saved with it within a day, it is deleted. */
  async add(source: { name: string; bytes: Uint8Array } | PostedFile): Promise<StoredFile> {
    const isPosted = 'path' in source;
    const { type } = await sniff(isPosted ? source.path : source.bytes, source.name);
    const id = newFileId();
    await this.ledger.enter(id, Date.now() + PENDING_MS);
    const content = isPosted ? createReadStream(source.path) : Readable.from([source.bytes]);
    await this.storage.write(id, content).finally(() => content.destroy());
    return new StoredFile(id, source.name, type, isPosted ? source.size : source.bytes.length);
  }

  /** A 404 when the storage has lost it. */
  async read({ id }: StoredFile): Promise<Readable> {
    return this.readPart(id);
  }

  /** @internal */
  async readPart(id: string, range?: ByteRange): Promise<Readable> {
    const content = await readRange(this.storage, id, range);
    if (content) return content;
    throw new NotFoundException(t('There is no such file.'));
  }

  /** @internal */
  get storage(): FileStorage {
    return (this.chosenStorage ??=
      this.services.find(FileStorage) ?? chooseStorage(this.services.get(Settings), this.dataSource));
  }
}
