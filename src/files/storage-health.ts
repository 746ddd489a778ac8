import { Logger } from '@nestjs/common';
import { within } from '../support/within.js';
import { reasonOf, type FileStorage } from './file-storage.js';

/** Anyone may ask for health, and a store charges for each request. */
const FRESH_MS = 5000;
/** A store that stalls must not make the health check itself look stalled. Supervisors often wait a second. */
const WAIT_MS = 750;

/** Whether the files' server answered when it was last asked. */
export class StorageHealth {
  private isUp = true;
  private askAt = 0;
  private asking?: Promise<void>;

  constructor(private readonly storage: FileStorage) {}

  async check(): Promise<boolean> {
    if (this.storage.ping && Date.now() >= this.askAt) this.asking = this.ask();
    if (this.asking) await within(WAIT_MS, this.asking, () => undefined);
    return this.isUp;
  }

  private async ask(): Promise<void> {
    this.askAt = Infinity;
    try {
      await this.storage.ping?.();
      this.isUp = true;
    } catch (error) {
      if (this.isUp) new Logger('Purlin').error(reasonOf(error));
      this.isUp = false;
    }
    this.askAt = Date.now() + FRESH_MS;
  }
}
