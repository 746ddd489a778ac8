import { inBackground } from '../support/background.js';
import type { Engine } from './engine.js';
import type { Runner } from './runner.js';

const RECOVERED_AT_ONCE = 500;

/** Runs jobs in this process, straight from the table. */
export class DatabaseEngine implements Engine {
  private running = 0;

  constructor(
    private readonly runner: Runner,
    private readonly concurrency: number,
    private readonly onFreeSlot: () => void,
  ) {}

  async dispatch(): Promise<undefined> {
    const free = this.concurrency - this.running;
    if (free === 0) return;
    for (const job of await this.runner.table.take('running', free)) {
      this.running++;
      const ending = this.runner.run(job).then(() => {
        this.running--;
        this.onFreeSlot();
      });
      inBackground(ending);
    }
  }

  async recover(): Promise<void> {
    const { runner } = this;
    const now = Date.now();
    for (const job of await runner.table.unattended(RECOVERED_AT_ONCE)) {
      // The app had Redis until its last start.
      if (job.state === 'queued') await runner.table.takeBack(job.holder, [job.id]);
      else if (!runner.has(job.id)) await runner.recover(job, now);
    }
  }

  async pause(): Promise<void> {}

  async close(): Promise<void> {}
}
