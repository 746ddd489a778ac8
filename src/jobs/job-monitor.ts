import { BadRequestException, ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { t } from '../support/translate.js';
import { currentTenants, NO_OWNER } from './job-actor.js';
import { JobQueue } from './job-queue.js';
import type { Hold, JobState } from './job-table.js';
import type { JobOverview } from './overview.js';

/** What a retry starts from. */
const AFRESH = "state = 'waiting', due_at = :now, holder = NULL, attempts = 0, interruptions = 0";
/** The payload and the actor of a secret job are deleted when it ends. */
const CAN_RUN_AGAIN = "state IN ('failed', 'cancelled') AND actor <> ''";

interface Found extends Hold {
  name: string;
  state: JobState;
}

/**
 * What the administrators' page shows and does. It asks for no role, so its controller must.
 * Someone who is confined to a tenant has only that tenant's jobs.
 */
@Injectable()
export class JobMonitor {
  /** @internal */
  constructor(private readonly queue: JobQueue) {}

  /** For the view `job-queue`. Without a state, the first few of the failed, running and waiting jobs. */
  async overview(state?: string, page = 1): Promise<JobOverview> {
    const { GROUPS, overviewOf } = await import('./overview.js');
    const group = GROUPS.find((each) => each === state);
    if (state && !group)
      throw new BadRequestException(
        t('Choose one of these states: {states}.', { states: GROUPS.join(', ') }),
      );
    return overviewOf(this.queue, group, page);
  }

  /** Gives a failed or cancelled job all its attempts again. One that is waiting becomes due now. */
  async retry(id: string): Promise<void> {
    const { state } = await this.find(id);
    const sql =
      state === 'waiting'
        ? "UPDATE purlin_jobs SET due_at = :now WHERE id = :id AND state = 'waiting'"
        : `UPDATE purlin_jobs SET ${AFRESH} WHERE id = :id AND ${CAN_RUN_AGAIN}`;
    if ((await this.queue.table.change(sql, { id, now: Date.now() })) === 0)
      throw new ConflictException(t('This job cannot be started now. It is running, or has finished.'));
    this.queue.wake();
  }

  async retryFailed(): Promise<void> {
    const tenants = currentTenants();
    await this.queue.table.change(
      `UPDATE purlin_jobs SET ${AFRESH} WHERE state = 'failed' AND ${CAN_RUN_AGAIN}${tenants ? ' AND tenants = :tenants' : ''}`,
      { tenants, now: Date.now() },
    );
    this.queue.wake();
  }

  /** A job that is running is broken off within a few seconds. What it has done by then stays done. */
  async cancel(id: string): Promise<void> {
    const job = await this.find(id);
    const { state, holder, name } = job;
    if (state === 'queued') await this.withdraw(job);
    const drop = this.queue.jobs.get(name)?.secret ? ", payload = '', actor = ''" : '';
    const sql = `UPDATE purlin_jobs SET state = 'cancelled', due_at = :now, progress = NULL${drop}
      WHERE id = :id AND state NOT IN ('done', 'cancelled') AND COALESCE(holder, '') = :holder`;
    if ((await this.queue.table.change(sql, { id, holder: holder ?? '', now: Date.now() })) === 0)
      throw new ConflictException(t('This job has just started or ended. Look at the list again.'));
  }

  /** Enqueues a scheduled job now, as its schedule would. */
  async runSchedule(name: string): Promise<void> {
    const { schedules } = await this.queue.machinery();
    if (!schedules?.has(name) || (currentTenants() ?? NO_OWNER.tenants) !== NO_OWNER.tenants)
      throw new NotFoundException(t('There is no such job.'));
    if (!(await schedules.runNow(name)))
      throw new ConflictException(t('The last run of this job has not ended yet.'));
    this.queue.wake();
  }

  private async find(id: string): Promise<Found> {
    const tenants = currentTenants();
    const sql = `SELECT id, holder, name, state FROM purlin_jobs WHERE id = :id${tenants ? ' AND tenants = :tenants' : ''}`;
    const [job] = /^\w+$/.test(id) ? await this.queue.table.rows<Found>(sql, { id, tenants }) : [];
    if (job) return job;
    throw new NotFoundException(t('There is no such job.'));
  }

  /** A worker reads nothing from the table before it starts a job, so Redis must give it up. */
  private async withdraw(job: Hold): Promise<void> {
    const queue = await (await this.queue.machinery()).redisQueue();
    if (!queue) return;
    if ((await queue.missing([job])).length > 0)
      throw new ConflictException(t('This job has just started or ended. Look at the list again.'));
    await queue.remove(job);
  }
}
