import { Worker } from 'bullmq';
import type { RedisOptions } from 'ioredis';
import { entryOf } from '../support/memo.js';
import type { Engine } from './engine.js';
import { LEASE_MS, type TakenJob } from './job-table.js';
import { bullIdOf, QUEUE_NAME, type RedisQueue } from './redis-queue.js';
import type { Runner } from './runner.js';
import { MOST_INTERRUPTIONS } from './setbacks.js';

const BATCH = 500;
/** The rest of a long backlog stays in the table, which bounds Redis's memory and the search for lost jobs. */
const MOST_WAITING = 2500;
const REFILL_MS = 100;
const RETRY_MS = 500;

/**
 * Hands due jobs to BullMQ, whose workers run them in any process. A job's row outlives its entry in Redis,
 * so what Redis loses is handed over again.
 */
export class RedisEngine implements Engine {
  private readonly worker: Worker<TakenJob>;
  /** Missing from Redis at the last look. A job that is just arriving, or has just ended, is missing for a moment too. */
  private suspects = new Set<string>();

  constructor(
    private readonly runner: Runner,
    private readonly queue: RedisQueue,
    connection: RedisOptions,
    concurrency: number,
  ) {
    this.worker = new Worker<TakenJob>(QUEUE_NAME, async ({ data }) => void (await runner.run(data)), {
      connection: { ...connection, retryStrategy: () => RETRY_MS },
      prefix: queue.prefix,
      concurrency,
      lockDuration: LEASE_MS,
      stalledInterval: LEASE_MS / 4,
      maxStalledCount: MOST_INTERRUPTIONS,
      runRetryDelay: RETRY_MS,
    });
    // Outages, which the app's own connection logs, and locks that an emptied Redis has forgotten.
    this.worker.on('error', () => undefined);
    // The runner never rejects, so BullMQ has given up on a job that stalled too often.
    this.worker.on('failed', (job) => {
      // If this cannot be stored, the job is found missing and handed over again.
      if (job) runner.recover({ ...job.data, interruptions: MOST_INTERRUPTIONS }).catch(() => undefined);
    });
  }

  async dispatch(): Promise<number | undefined> {
    if ((await this.queue.countWaiting()) >= MOST_WAITING) return REFILL_MS;
    const jobs = await this.runner.table.take('queued', BATCH);
    if (jobs.length > 0) await this.queue.add(jobs);
    return jobs.length === BATCH ? 0 : undefined;
  }

  async recover(): Promise<void> {
    const { runner } = this;
    const now = Date.now();
    const unattended = await runner.table.unattended(2 * MOST_WAITING);
    const missing = (await this.queue.missing(unattended)).filter(({ id }) => !runner.has(id));
    const lost = missing.filter((job) => this.suspects.has(bullIdOf(job)));
    this.suspects = new Set(missing.map(bullIdOf));

    const unstarted = new Map<string, string[]>();
    for (const job of lost) {
      if (job.state === 'queued') entryOf(unstarted, job.holder, () => []).push(job.id);
      else await runner.recover(job, now);
    }
    for (const [holder, ids] of unstarted) await runner.table.takeBack(holder, ids);
  }

  pause(): Promise<void> {
    return this.worker.pause(true);
  }

  /** BullMQ first tells Redis of the jobs that have ended, which takes for ever while Redis is away. */
  async close(): Promise<void> {
    const timer = setTimeout(() => void this.worker.disconnect().catch(() => undefined), RETRY_MS);
    await this.worker.close().finally(() => clearTimeout(timer));
  }
}
