import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { inBackground } from '../support/background.js';
import { Mutex } from '../support/mutex.js';
import { sweepTemporaryFolders } from '../support/temporary-folders.js';
import { within } from '../support/within.js';
import { fileColumnsOf } from './cascades.js';
import { reasonOf, StorageOutage } from './file-storage.js';
import { Files } from './files.js';

const EVERY_MS = 10 * 60 * 1000;
const BATCH = 100;
const DISCARD_MS = 3000;

/** Deletes the files that no record holds: those just let go, those abandoned, and those that a crash left. */
@Injectable()
export class FileSweeper implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly turns = new Mutex();
  private timer?: NodeJS.Timeout;
  private isClosing = false;
  /** Each further file would wait for the storage in vain, so they are left to the next sweep. */
  private isStorageAway = false;

  constructor(
    private readonly files: Files,
    private readonly dataSource: DataSource,
  ) {}

  onApplicationBootstrap(): void {
    this.timer = setInterval(
      () => inBackground(this.sweep().then(() => sweepTemporaryFolders())),
      EVERY_MS,
    ).unref();
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    this.isClosing = true;
    (await this.turns.acquire())();
  }

  sweep(): Promise<void> {
    const { ledger } = this.files;
    return this.attempt(async () => {
      this.isStorageAway = false;
      let batch = await ledger.unused('', BATCH);
      while (batch.length > 0) {
        for (const { id, isAbandoned } of batch) {
          if (this.isClosing || this.isStorageAway) return;
          const isKept = isAbandoned && (await this.isInAnyRow(id)) && (await ledger.hold(id));
          if (!isKept) await this.delete(id);
        }
        batch = await ledger.unused(batch.at(-1)!.id, BATCH);
      }
    });
  }

  /** Deletes these now, unless another record holds them. The write that let them go waits only so long for it. */
  discard(ids: readonly string[]): Promise<void> {
    const deleting = this.attempt(async () => {
      for (const id of ids) if (!this.isStorageAway) await this.delete(id);
    });
    return within(DISCARD_MS, deleting, () => undefined);
  }

  private attempt(work: () => Promise<void>): Promise<void> {
    return this.turns.run(work).catch(warn);
  }

  private async delete(id: string): Promise<void> {
    const { ledger, storage } = this.files;
    try {
      if (!(await ledger.condemn(id))) return;
      await storage.delete(id);
      await ledger.strike(id);
    } catch (error) {
      this.isStorageAway = error instanceof StorageOutage;
      warn(error);
    }
  }

  /** A row that was saved through TypeORM alone holds its file without the ledger knowing. */
  private async isInAnyRow(id: string): Promise<boolean> {
    for (const entity of this.dataSource.entityMetadatas) {
      for (const { propertyPath } of fileColumnsOf(entity)) {
        const rows = this.dataSource.createQueryBuilder(entity.target, 't').withDeleted();
        if (await rows.where(`t.${propertyPath} LIKE :id`, { id: `%${id}%` }).getExists()) return true;
      }
    }
    return false;
  }
}

/** A failure must stop neither a write that is committed nor the other files' deletion. The next sweep tries again. */
function warn(error: unknown): void {
  new Logger('Purlin').warn(`An unused file could not be deleted yet: ${reasonOf(error)}`);
}
