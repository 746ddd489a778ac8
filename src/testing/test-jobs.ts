import { definitionOf, type Runnable } from '../jobs/job.js';
import type { JobQueue } from '../jobs/job-queue.js';
import { Jobs, type EnqueueArguments, type EnqueueOptions, type PayloadOf } from '../jobs/jobs.js';
import { decodePayload, encodePayload } from '../jobs/payload.js';
import { PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';

export interface RunJobsOptions {
  /** Goes on after a job has thrown, and gives its error, where it would fail the test. */
  mayFail?: boolean;
}

export interface JobRun {
  name: string;
  /** What it threw, if it did. */
  error?: unknown;
}

const MOST_RUNS = 10_000;

export async function runDueJobs(queue: JobQueue, { mayFail }: RunJobsOptions): Promise<JobRun[]> {
  const machinery = await queue.machinery();
  await machinery.runAwaited();
  await machinery.schedules?.fire();
  const runs: JobRun[] = [];
  for (let run = await machinery.runNext(); run; run = await machinery.runNext()) {
    const { name, failure } = run;
    if (failure && !mayFail) throw failure.error;
    if (runs.push(failure ? { name, error: failure.error } : { name }) === MOST_RUNS)
      throw new PurlinError(
        `${MOST_RUNS} jobs have run, and more are due. Does ${name} enqueue itself with no delay?`,
      );
  }
  return runs;
}

export async function waitingPayloads<J extends Runnable>(
  queue: JobQueue,
  job: Class<J>,
): Promise<PayloadOf<J>[]> {
  const sql = "SELECT payload FROM purlin_jobs WHERE state = 'waiting' AND name = :name ORDER BY due_at, id";
  const rows = await queue.table.rows<{ payload: string }>(sql, {
    name: definitionOf(job)?.name ?? job.name,
  });
  return rows.map(({ payload }) => decodePayload(payload) as PayloadOf<J>);
}

/** Stands in for `Jobs` in a plain call. It runs nothing, and keeps what it was given. */
export class InMemoryJobs extends Jobs {
  readonly enqueued: ({ job: Class<Runnable>; payload: unknown } & EnqueueOptions)[] = [];

  async enqueue<J extends Runnable>(
    job: Class<J>,
    ...[payload, options]: EnqueueArguments<J>
  ): Promise<string> {
    return String(
      this.enqueued.push({ job, payload: decodePayload(encodePayload(payload, job.name)), ...options }),
    );
  }
}

export function inMemoryJobs(): InMemoryJobs {
  return new InMemoryJobs();
}
