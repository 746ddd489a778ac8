import { setTimeout as rest } from 'node:timers/promises';
import { inBackground } from '../support/background.js';

/** Leaves most of the database's connections to requests. */
const AT_ONCE = 3;
const LONGEST_REST_MS = 200;

/** Runs the looks that changes call for. However many pages are open, they take about half of the process's time at most. */
export class LookQueue {
  private readonly waiting: (() => Promise<void>)[] = [];
  private workers = 0;

  add(look: () => Promise<void>): void {
    this.waiting.push(look);
    if (this.workers < AT_ONCE) inBackground(this.work());
  }

  private async work(): Promise<void> {
    this.workers++;
    try {
      for (let look = this.waiting.shift(); look; look = this.waiting.shift()) {
        const start = performance.now();
        await look();
        await rest(Math.min(performance.now() - start, LONGEST_REST_MS), undefined, { ref: false });
      }
    } finally {
      this.workers--;
    }
  }
}
