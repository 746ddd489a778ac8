import { DiskFileStorage } from '../../src/files/disk-file-storage.js';
import { copyFile, type AppStorage } from './app-storage.js';
import type { LedgerEntry } from './ledger.js';
import { hashIn } from './manifest.js';

/** The files of a backup that is being made, gathered while the app goes on adding and deleting them. */
export class FileCopies {
  private readonly copies: DiskFileStorage;
  /** Whether each copy is known to be whole. A file never changes once a record holds it. */
  private readonly copied = new Map<string, boolean>();

  constructor(
    folder: string,
    private readonly storage: AppStorage,
  ) {
    this.copies = new DiskFileStorage(folder);
  }

  /** Copies those that it lacks, and gives the ids of the held ones that the storage no longer has. */
  async add(entries: LedgerEntry[]): Promise<string[]> {
    const missing: string[] = [];
    for (const { id, isHeld, isInDatabase } of entries) {
      if (isInDatabase || this.copied.get(id)) continue;
      if (await copyFile(id, await this.storage.open(), this.copies)) this.copied.set(id, isHeld);
      else if (isHeld) missing.push(id);
    }
    return missing;
  }

  /** Deletes every other copy, and gives the hashes of these. */
  async keepOnly(entries: LedgerEntry[]): Promise<Record<string, string>> {
    const wanted = new Set(
      entries.filter(({ id, isHeld }) => !isHeld || this.copied.get(id)).map(({ id }) => id),
    );
    const hashes: Record<string, string> = {};
    for (const id of this.copied.keys()) {
      const hash = wanted.has(id) ? await hashIn(this.copies, id) : undefined;
      if (hash) hashes[id] = hash;
      else await this.copies.delete(id);
    }
    return hashes;
  }
}
