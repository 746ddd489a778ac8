import { Logger } from '@nestjs/common';
import { causesOf, messageOf } from '../support/errors.js';
import { within } from '../support/within.js';
import type { Engine } from './engine.js';
import type { JobState } from './job-table.js';
import type { Runner } from './runner.js';
import type { Schedules } from './schedules.js';

const POLL_MS = 1000;
const RECOVER_MS = 3000;
/** After an outage, other workers get this long to renew their leases and to store what they finished. */
const GRACE_MS = 5000;
const PRUNE_MS = 10 * 60 * 1000;
const DAY_MS = 24 * 60 * 60 * 1000;
/** For storing what was broken off. A lease that ends has the same effect, only later. */
const LAST_WRITES_MS = 1500;
const KEPT_DAYS: [JobState, number][] = [
  ['done', 7],
  ['cancelled', 7],
  ['failed', 30],
];

const logger = new Logger('Jobs');

export interface WorkerParts {
  runner: Runner;
  schedules: Schedules | undefined;
  isPaused(): boolean;
  makeEngine(wake: () => void): Promise<Engine>;
}

/** The loop of a process that works jobs. Idle, it makes one read a second. */
export class JobWorker {
  private readonly ended: Promise<void>;
  private engine?: Engine;
  private isStopping = false;
  private isFailing = false;
  private isWoken = false;
  private endSleep?: () => void;
  private recoverAt = 0;
  private pruneAt = 0;

  constructor(private readonly parts: WorkerParts) {
    this.ended = this.work();
  }

  wake(): void {
    this.isWoken = true;
    this.endSleep?.();
  }

  /** Waits this long for the running jobs, then breaks them off, and they wait for another worker. */
  async stop(ms: number): Promise<void> {
    const { runner } = this.parts;
    this.isStopping = true;
    this.wake();
    await waitAtMost(
      ms,
      Promise.all([this.engine?.pause(), this.ended]).then(() => runner.idle()),
    );
    runner.breakOffAll();
    await runner.idle();
    const closing = [runner.outcomes.close(), this.ended.then(() => this.engine?.close())];
    await waitAtMost(LAST_WRITES_MS, Promise.allSettled(closing));
  }

  private async work(): Promise<void> {
    while (!this.isStopping) {
      this.isWoken = false;
      const pause = this.parts.isPaused() ? undefined : await this.turn().catch((error) => this.note(error));
      if (this.isWoken && !this.isFailing) await new Promise(setImmediate);
      else if (!this.isStopping) await this.sleep(pause ?? POLL_MS);
    }
  }

  private async turn(): Promise<number | undefined> {
    const engine = (this.engine ??= await this.parts.makeEngine(() => this.wake()));
    await this.parts.schedules?.fire();
    if (this.isStopping) return undefined;
    const pause = await engine.dispatch();
    if (this.isFailing) logger.log('Jobs are running again.');
    this.isFailing = false;
    if (performance.now() >= this.recoverAt) {
      await engine.recover();
      this.recoverAt = performance.now() + RECOVER_MS;
    }
    if (performance.now() >= this.pruneAt && !(await this.prune()))
      this.pruneAt = performance.now() + PRUNE_MS;
    return pause;
  }

  /** A little each turn, so that nothing waits for long. Says whether there may be more. */
  private async prune(): Promise<boolean> {
    for (const [state, days] of KEPT_DAYS)
      if (await this.parts.runner.table.prune(state, Date.now() - days * DAY_MS)) return true;
    return false;
  }

  private note(error: unknown): undefined {
    if (!this.isFailing && !this.isStopping)
      logger.error(`Jobs cannot be started, and wait: ${messageOf(causesOf(error).at(-1))}`);
    this.isFailing = true;
    this.recoverAt = performance.now() + GRACE_MS;
  }

  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms).unref();
      this.endSleep = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/** A stop goes on whether the work ends, fails or is late. */
function waitAtMost(ms: number, work: Promise<unknown>): Promise<unknown> {
  return within(ms, work, () => undefined).catch(() => undefined);
}
