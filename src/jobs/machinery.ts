import { DataSource } from 'typeorm';
import { Redis } from '../instances/redis.js';
import { redisOptions } from '../instances/redis-options.js';
import { Maintenance } from '../operations/maintenance.js';
import { Settings } from '../settings/settings.js';
import { Mutex } from '../support/mutex.js';
import type { Services } from '../support/services.js';
import { DatabaseEngine } from './database-engine.js';
import type { Engine } from './engine.js';
import type { ProvidedJob } from './job-catalogue.js';
import { JobTable } from './job-table.js';
import type { RedisQueue } from './redis-queue.js';
import { Runner, type JobFailure } from './runner.js';
import type { Schedules } from './schedules.js';
import { JobWorker } from './worker.js';

/** Half of the default pool, so that jobs leave connections to pages. */
const DEFAULT_CONCURRENCY = 5;

/** The parts that run an app's jobs, put together. */
export class JobMachinery {
  private worker?: JobWorker;
  private opening?: Promise<RedisQueue>;
  private readonly awaitedRuns = new Mutex();

  static async assemble(
    services: Services,
    jobs: ReadonlyMap<string, ProvidedJob>,
    onFailure: (failure: JobFailure) => void,
  ): Promise<JobMachinery> {
    const [dataSource, { timeZone }] = [services.get(DataSource), services.get(Settings)];
    const schedules = [...jobs.values()].some(({ cron }) => cron !== undefined)
      ? new (await import('./schedules.js')).Schedules(jobs.values(), timeZone, dataSource)
      : undefined;
    const runner = new Runner(services, new JobTable(dataSource), jobs, onFailure);
    return new JobMachinery(services, jobs, runner, schedules);
  }

  private constructor(
    private readonly services: Services,
    private readonly jobs: ReadonlyMap<string, ProvidedJob>,
    readonly runner: Runner,
    readonly schedules: Schedules | undefined,
  ) {}

  wakeWorker(): void {
    if (this.worker) return this.worker.wake();
    const maintenance = this.services.get(Maintenance);
    this.worker = new JobWorker({
      runner: this.runner,
      schedules: this.schedules,
      isPaused: () => maintenance.isOn,
      makeEngine: (wake) => this.makeEngine(wake),
    });
  }

  /** Undefined without `REDIS_URL`. */
  async redisQueue(): Promise<RedisQueue | undefined> {
    const redis = this.services.get(Redis);
    if (!redis.isConfigured) return undefined;
    const { secret } = this.services.get(Settings);
    return (this.opening ??= import('./redis-queue.js').then(
      ({ RedisQueue }) => new RedisQueue(redis, secret),
    ));
  }

  /** With no worker: runs the job that has been due longest, and says how it went. Undefined when none is due. */
  async runNext(names?: readonly string[]): Promise<{ name: string; failure?: JobFailure } | undefined> {
    const { runner } = this;
    const [job] = await runner.table.take('running', 1, names);
    if (!job) return undefined;
    const failure = await runner.run(job);
    await runner.outcomes.save();
    return { name: job.name, failure };
  }

  /** With no worker: runs the jobs that a page waits for. */
  runAwaited(): Promise<void> {
    const names = [...this.jobs.values()].filter(({ awaited }) => awaited).map(({ name }) => name);
    return this.awaitedRuns.run(async () => {
      while (names.length > 0 && (await this.runNext(names)));
    });
  }

  async stop(ms: number): Promise<void> {
    await (this.worker?.stop(ms) ?? this.awaitedRuns.run(() => this.runner.outcomes.close()));
  }

  private async makeEngine(wake: () => void): Promise<Engine> {
    const settings = this.services.get(Settings);
    const concurrency = Number(settings.get('JOB_CONCURRENCY') ?? DEFAULT_CONCURRENCY);
    const queue = await this.redisQueue();
    if (!queue) return new DatabaseEngine(this.runner, concurrency, wake);
    const { RedisEngine } = await import('./redis-engine.js');
    return new RedisEngine(this.runner, queue, redisOptions(settings), concurrency);
  }
}
