import { batchesOf } from '../records/sql.js';
import { Mutex } from '../support/mutex.js';
import type { Hold, JobTable, Setback } from './job-table.js';

const GATHER_MS = 25;
const RETRY_MS = 1000;

/** Stores how attempts ended, many in one statement, and keeps trying while the database is away. */
export class Outcomes {
  /** By the job's id. Without a setback, it is done. */
  private readonly unsaved = new Map<string, { hold: Hold; setback?: Setback }>();
  private readonly turns = new Mutex();
  private timer?: NodeJS.Timeout;
  private isClosed = false;

  constructor(private readonly table: JobTable) {}

  add({ id, holder }: Hold, setback?: Setback): void {
    this.unsaved.set(id, { hold: { id, holder }, setback });
    this.saveIn(GATHER_MS);
  }

  has(id: string): boolean {
    return this.unsaved.has(id);
  }

  save(): Promise<void> {
    return this.turns.run(async () => {
      const all = [...this.unsaved.values()];
      for (const done of batchesOf(all.filter(({ setback }) => !setback))) {
        await this.table.markDone(done.map(({ hold }) => hold.id));
        for (const { hold } of done) this.unsaved.delete(hold.id);
      }
      for (const outcome of all) {
        if (!outcome.setback) continue;
        await this.table.setBack(outcome.hold, outcome.setback);
        if (this.unsaved.get(outcome.hold.id) === outcome) this.unsaved.delete(outcome.hold.id);
      }
    });
  }

  /** What cannot be stored now is lost, so those jobs run again. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.save();
  }

  private saveIn(ms: number): void {
    if (this.isClosed) return;
    this.timer ??= setTimeout(() => {
      const next = (pause: number): void => {
        this.timer = undefined;
        if (this.unsaved.size > 0) this.saveIn(pause);
      };
      this.save().then(
        () => next(GATHER_MS),
        () => next(RETRY_MS),
      );
    }, ms).unref();
  }
}
