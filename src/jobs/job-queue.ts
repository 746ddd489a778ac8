import { AsyncResource } from 'node:async_hooks';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { DataSource } from 'typeorm';
import { Settings } from '../settings/settings.js';
import { UnitOfWork } from '../records/unit-of-work.js';
import { inBackground } from '../support/background.js';
import { currentRequest } from '../support/current-request.js';
import { PurlinError } from '../support/errors.js';
import { Services } from '../support/services.js';
import type { Class } from '../support/types.js';
import { definitionOf, isBuiltIn, type Runnable } from './job.js';
import { currentOwner } from './job-actor.js';
import { jobsIn, type ProvidedJob } from './job-catalogue.js';
import { JobTable, type JobState } from './job-table.js';
import { Jobs, type EnqueueArguments, type EnqueueOptions } from './jobs.js';
import type { JobMachinery } from './machinery.js';
import { encodePayload } from './payload.js';
import type { JobFailure } from './runner.js';

export interface JobStatus {
  name: string;
  state: JobState;
  progress?: unknown;
  /** What the job gave to `finish`. */
  result?: unknown;
}

/** The app's jobs. What runs them is loaded only once the app has a use for it. */
@Injectable()
export class JobQueue extends Jobs implements OnModuleDestroy {
  /** `manual` is the test kit's: jobs run when the test asks. A command is `idle`, and leaves them to the app. */
  mode: 'idle' | 'working' | 'manual' | 'stopped' = 'idle';
  /** Set for an app whose other processes, such as commands, may leave it one of Purlin's own jobs. */
  isExpected = false;
  private provided?: ReadonlyMap<string, ProvidedJob>;
  private loading?: Promise<JobMachinery>;
  private stopping?: Promise<void>;
  private readonly listeners: ((failure: JobFailure) => unknown)[] = [];
  /** Jobs must not inherit the request or the transaction that happened to wake the worker. */
  private readonly outside = new AsyncResource('Jobs');

  constructor(
    private readonly modules: ModulesContainer,
    private readonly services: Services,
    private readonly settings: Settings,
  ) {
    super();
  }

  get jobs(): ReadonlyMap<string, ProvidedJob> {
    return (this.provided ??= jobsIn(this.modules));
  }

  get table(): JobTable {
    return new JobTable(this.services.get(DataSource));
  }

  /** Whether jobs are to be expected. Any other app starts its worker with its first job. */
  get isInUse(): boolean {
    const isExpected =
      this.isExpected || ['SMTP_URL', 'JOB_RUNNER'].some((name) => this.settings.get(name) !== undefined);
    return this.loading !== undefined || isExpected || [...this.jobs.keys()].some((name) => !isBuiltIn(name));
  }

  async enqueue<J extends Runnable>(
    job: Class<J>,
    ...[payload, options]: EnqueueArguments<J>
  ): Promise<string> {
    const name = definitionOf(job)?.name;
    if (name === undefined) throw new PurlinError(`${job?.name} is not a job. Put @Job() on its class.`);
    if (this.jobs.get(name)?.type !== job)
      throw new PurlinError(`Nothing provides the job ${job.name}. Add it to the providers of an area.`);
    currentRequest.getStore()?.job?.signal.throwIfAborted();
    const text = encodePayload(payload, job.name);
    const id = await this.table.add(name, text, currentOwner(this.services), dueTimeOf(job, options));
    UnitOfWork.of(this.services.get(DataSource)).afterCommit(() => this.wake());
    return id;
  }

  /** Asks for no right, so the caller must know whose job it is. */
  async find(id: string): Promise<JobStatus | undefined> {
    type Row = JobStatus & Record<'progress' | 'result', string | null>;
    const sql = 'SELECT name, state, progress, result FROM purlin_jobs WHERE id = :id';
    const [row] = /^\w+$/.test(id) ? await this.table.rows<Row>(sql, { id }) : [];
    if (!row) return undefined;
    // Its worker may be gone, and this instance may not have started one yet.
    if (!this.loading) this.wake();
    const attempt = (await this.loading)?.runner.attemptAt(id);
    const read = (json: string | null): unknown => (json === null ? undefined : JSON.parse(json));
    return { ...row, progress: attempt?.progress ?? read(row.progress), result: read(row.result) };
  }

  /** `listener` hears of each job that has failed for good in this process. */
  onFailure(listener: (failure: JobFailure) => unknown): void {
    this.listeners.push(listener);
  }

  /** Finds mistakes in the jobs' declarations. */
  async check(): Promise<void> {
    if ([...this.jobs.values()].some(({ cron }) => cron !== undefined)) await this.machinery();
  }

  /** From now on, this process works the app's jobs. */
  async start(): Promise<void> {
    if (this.mode !== 'idle') return;
    this.mode = 'working';
    // An app that has not been migrated has no table, and is told so elsewhere.
    if (this.isInUse || (await this.table.hasUnfinished().catch(() => false))) this.wake();
  }

  wake(): void {
    if (this.mode === 'idle' || this.mode === 'stopped') return;
    const go = (machinery: JobMachinery): unknown =>
      this.mode === 'working' ? machinery.wakeWorker() : this.mode === 'manual' && machinery.runAwaited();
    this.outside.runInAsyncScope(() => inBackground(this.machinery().then(go)));
  }

  machinery(): Promise<JobMachinery> {
    const tell = (failure: JobFailure): void => {
      for (const listener of this.listeners) inBackground(Promise.resolve(failure).then(listener));
    };
    return (this.loading ??= import('./machinery.js').then(({ JobMachinery }) =>
      JobMachinery.assemble(this.services, this.jobs, tell),
    ));
  }

  /** Takes no more jobs, and gives the running ones this long. */
  stop(ms: number): Promise<void> {
    this.mode = 'stopped';
    return (this.stopping ??= Promise.resolve(this.loading).then(
      (machinery) => machinery?.stop(ms),
      // The app did not start.
      () => undefined,
    ));
  }

  onModuleDestroy(): Promise<void> {
    return this.stop(this.settings.shutdownSeconds * 1000);
  }
}

function dueTimeOf(job: Class, { delay = 0, at }: EnqueueOptions = {}): number {
  const dueAt = new Date((at ? Number(at) : Date.now()) + delay * 1000).getTime();
  if (Number.isNaN(dueAt) || delay < 0) {
    throw new PurlinError(
      `${job.name} cannot be enqueued: delay must be 0 seconds or more, and at must be a valid Date.`,
    );
  }
  // One that is late already takes its turn behind the others.
  return Math.max(dueAt, Date.now());
}
