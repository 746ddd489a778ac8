import type { Readable } from 'node:stream';
import type { Settings } from '../../settings/settings.js';
import type { ByteRange } from '../../support/types.js';
import { FileStorage } from '../file-storage.js';
import type { Objects } from './objects.js';

/** A bucket of S3, or of a store that speaks its protocol. The code for it is loaded on first use. */
export class S3FileStorage extends FileStorage {
  private loading?: Promise<Objects>;

  /** `prefix` starts the names of its settings. */
  constructor(
    private readonly settings: Settings,
    private readonly prefix: '' | 'OLD_',
  ) {
    super();
  }

  async write(id: string, content: Readable): Promise<void> {
    // It may fail before it is read. Reading it then fails too.
    content.on('error', () => undefined);
    await (await this.objects).write(id, content);
  }

  async read(id: string): Promise<Readable | undefined> {
    return (await this.objects).read(id);
  }

  override async readPart(id: string, range: ByteRange): Promise<Readable | undefined> {
    return (await this.objects).read(id, range);
  }

  async delete(id: string): Promise<void> {
    await (await this.objects).delete(id);
  }

  override async checkSettings(): Promise<void> {
    await (await this.objects).checkSettings();
  }

  override async ping(): Promise<void> {
    await (await this.objects).ping();
  }

  private get objects(): Promise<Objects> {
    return (this.loading ??= import('./objects.js').then(
      ({ Objects }) => new Objects(this.settings, this.prefix),
    ));
  }
}
