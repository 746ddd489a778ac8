import { createHmac } from 'node:crypto';
import { Queue } from 'bullmq';
import type { Redis as Client } from 'ioredis';
import type { Redis } from '../instances/redis.js';
import type { Hold, TakenJob } from './job-table.js';

export const QUEUE_NAME = 'jobs';

/** Each handing over is a job of its own to BullMQ, so a retry never meets the remains of an earlier attempt. */
export function bullIdOf({ id, holder }: Hold): string {
  return `${id}-${holder}`;
}

/** BullMQ's queue, on the app's own connection. So while Redis is away, each call fails at once. */
export class RedisQueue {
  readonly prefix: string;
  private queue?: Queue<TakenJob>;

  /** Apps that share a Redis, such as a trial copy and the real one, differ in their secret if not in their prefix. */
  constructor(
    private readonly redis: Redis,
    secret: string,
  ) {
    this.prefix = redis.key('bull', createHmac('sha256', secret).update('jobs').digest('hex').slice(0, 8));
  }

  async add(jobs: readonly TakenJob[]): Promise<void> {
    const entries = jobs.map((data) => ({ name: data.name, data, opts: { jobId: bullIdOf(data) } }));
    await this.run((queue) => queue.addBulk(entries));
  }

  countWaiting(): Promise<number> {
    return this.run((queue) => queue.getWaitingCount());
  }

  /** Those of the jobs that Redis does not have. */
  missing<T extends Hold>(jobs: readonly T[]): Promise<T[]> {
    return this.run(async (queue, client) => {
      const counts = await Promise.all(jobs.map((job) => client.exists(queue.toKey(bullIdOf(job)))));
      return jobs.filter((_job, index) => counts[index] === 0);
    });
  }

  /** It stays if a worker has it. */
  async remove(job: Hold): Promise<void> {
    await this.run((queue) => queue.remove(bullIdOf(job)));
  }

  private run<T>(command: (queue: Queue<TakenJob>, client: Client) => Promise<T>): Promise<T> {
    return this.redis.run(async (client) => {
      this.queue ??= await this.open(client);
      return command(this.queue, client);
    });
  }

  private async open(client: Client): Promise<Queue<TakenJob>> {
    // BullMQ would wait for as long as Redis is away.
    await client.ping();
    const queue = new Queue<TakenJob>(QUEUE_NAME, {
      connection: client,
      prefix: this.prefix,
      skipWaitingForReady: true,
      // The table keeps what has ended, and nobody listens to BullMQ's events.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 100 } },
    });
    // The connection logs its own outages.
    queue.on('error', () => undefined);
    await queue.waitUntilReady();
    return queue;
  }
}
