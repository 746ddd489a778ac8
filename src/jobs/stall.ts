import type { JobQueue } from './job-queue.js';

const STALL_MS = 2 * 60 * 1000;

/** Whether a job or a schedule has been due for two minutes, in which no job has ended. A long queue that moves is not stalled. */
export async function isStalled({ table, jobs }: JobQueue): Promise<boolean> {
  const since = Date.now() - STALL_MS;
  const names = [...jobs.values()].filter(({ cron }) => cron !== undefined).map(({ name }) => name);
  const has = async (rows: string): Promise<boolean> =>
    (await table.rows(`SELECT 1 AS found FROM ${rows} LIMIT 1`, { since, names })).length > 0;
  const isLate =
    (await has("purlin_jobs WHERE state IN ('waiting', 'queued', 'running') AND due_at < :since")) ||
    (names.length > 0 && (await has('purlin_schedules WHERE name IN (:...names) AND next_at < :since')));
  return isLate && !(await has("purlin_jobs WHERE state IN ('done', 'failed') AND due_at >= :since"));
}
