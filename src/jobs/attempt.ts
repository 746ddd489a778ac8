import { setMaxListeners } from 'node:events';
import type { JobContext } from './job.js';
import { LEASE_MS, type JobTable, type TakenJob } from './job-table.js';

/** A job that ends sooner is never shown as running, which spares a write. */
const FIRST_BEAT_MS = 250;
const BEAT_MS = 1000;
const RENEW_MS = LEASE_MS / 4;

/** Why an attempt was broken off. `lost` is a job that was cancelled, or given to another worker. */
export class BrokenOff extends Error {
  override name = 'AbortError';

  constructor(
    readonly reason: 'timeout' | 'lost' | 'shutdown',
    message: string,
  ) {
    super(message);
  }
}

/** One run of a job. While it lasts, it renews the job's lease and watches its time limit. */
export class Attempt implements JobContext {
  readonly id: string;
  readonly name: string;
  readonly attempt: number;
  progress: unknown;
  /** The job marks itself done, in a transaction of its own. */
  finishes = false;
  private readonly controller = new AbortController();
  private readonly deadline: NodeJS.Timeout;
  private heartbeat: NodeJS.Timeout | undefined;
  private stored = { at: 0, progress: null as string | null };
  private onBreak?: (error: BrokenOff) => void;

  constructor(
    private readonly job: TakenJob,
    { timeout }: { timeout: number },
    private readonly table: JobTable,
  ) {
    this.id = job.id;
    this.name = job.name;
    this.attempt = job.attempts + 1;
    // Each of the job's units of work listens.
    setMaxListeners(0, this.signal);
    const overrun = (): void => this.breakOff('timeout', `It ran past its time limit of ${timeout} seconds.`);
    this.deadline = setTimeout(overrun, timeout * 1000);
    this.beatIn(FIRST_BEAT_MS);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  // As properties, so that a job may take them out of its context.
  readonly report = (progress: unknown): void => {
    this.progress = progress;
  };

  readonly finish = async (result?: unknown): Promise<void> => {
    this.finishes = true;
    if (!(await this.table.finish(this.job, JSON.stringify(result) ?? null))) throw this.lose();
  };

  /** Ends with `work`, or as soon as it is broken off, since running code cannot be stopped. */
  watch(work: () => Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.onBreak = reject;
      work().then(resolve, reject);
    }).finally(() => {
      clearTimeout(this.deadline);
      clearTimeout(this.heartbeat);
      this.heartbeat = undefined;
    });
  }

  breakOff(reason: BrokenOff['reason'], message: string): void {
    const error = new BrokenOff(reason, message);
    this.onBreak?.(error);
    this.controller.abort(error);
  }

  lose(): unknown {
    this.breakOff('lost', 'The job was cancelled, or another worker has taken it over.');
    return this.signal.reason;
  }

  private beatIn(ms: number): void {
    this.heartbeat = setTimeout(() => {
      // While the database is away, the job goes on.
      const next = (): void => this.heartbeat && this.beatIn(BEAT_MS);
      this.beat().then(next, next);
    }, ms).unref();
  }

  private async beat(): Promise<void> {
    const progress = JSON.stringify(this.progress) ?? null;
    if (progress === this.stored.progress && Date.now() < this.stored.at + RENEW_MS) return;
    const isHeld = await this.table.renew(this.job, progress);
    this.stored = { at: Date.now(), progress };
    if (!isHeld && !this.finishes && this.heartbeat) this.lose();
  }
}
