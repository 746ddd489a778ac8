import { Cron } from 'croner';
import type { DataSource } from 'typeorm';
import { UnitOfWork } from '../records/unit-of-work.js';
import { isOutage } from '../databases/outages.js';
import { messageOf, PurlinError } from '../support/errors.js';
import { NO_OWNER } from './job-actor.js';
import type { ProvidedJob } from './job-catalogue.js';
import { JobTable, type JobState } from './job-table.js';

interface Schedule {
  name: string;
  text: string;
  /** With its time zone, since a change of either moves the next run. */
  pattern: string;
  cron: Cron;
  /** As this process last saw it. */
  nextAt?: number;
}

interface Row {
  pattern: string;
  next_at: number | string;
  last_at: number | string | null;
  last_state: JobState | null;
}

interface ScheduleStatus {
  name: string;
  cron: string;
  nextAt: Date;
  lastAt?: Date;
  /** Unknown once that job has been pruned. */
  lastState?: JobState;
}

/** For a pattern that names a year, once that has passed. */
const NEVER = 8_000_000_000_000_000;

/** The table `purlin_schedules`. Whichever instance moves a schedule's row on enqueues its job, in the same transaction. */
export class Schedules {
  private readonly schedules: Schedule[];
  private readonly table: JobTable;

  constructor(
    jobs: Iterable<ProvidedJob>,
    timeZone: string,
    private readonly dataSource: DataSource,
  ) {
    this.table = new JobTable(dataSource);
    this.schedules = [...jobs].flatMap(({ name, cron, type }) =>
      cron === undefined
        ? []
        : { name, pattern: `${cron} ${timeZone}`, text: cron, cron: parseCron(cron, timeZone, type.name) },
    );
  }

  has(name: string): boolean {
    return this.schedules.some((schedule) => schedule.name === name);
  }

  async list(): Promise<ScheduleStatus[]> {
    const listed: ScheduleStatus[] = [];
    for (const schedule of this.schedules) {
      const row = await this.read(schedule);
      listed.push({
        name: schedule.name,
        cron: schedule.text,
        nextAt: new Date(row?.pattern === schedule.pattern ? Number(row.next_at) : nextOf(schedule.cron)),
        lastAt: row?.last_at ? new Date(Number(row.last_at)) : undefined,
        lastState: row?.last_state ?? undefined,
      });
    }
    return listed;
  }

  /** Enqueues each job whose time has come. However many of its times were missed, that is one run. */
  async fire(): Promise<void> {
    for (const schedule of this.schedules) {
      if (schedule.nextAt !== undefined && schedule.nextAt > Date.now()) continue;
      const row = (await this.read(schedule)) ?? (await this.create(schedule));
      const dueAt = Number(row.next_at);
      if (dueAt > Date.now() && row.pattern === schedule.pattern) schedule.nextAt = dueAt;
      else await this.moveOn(schedule, dueAt);
    }
  }

  /** Counts from now, as if no time had been missed. */
  async restart(): Promise<void> {
    await this.table.change('DELETE FROM purlin_schedules', {});
    for (const schedule of this.schedules) schedule.nextAt = undefined;
    await this.fire();
  }

  /** Between its times. False while its last run has not ended. */
  async runNow(name: string): Promise<boolean> {
    const schedule = this.schedules.find((each) => each.name === name) as Schedule;
    if (!(await this.read(schedule))) await this.create(schedule);
    return UnitOfWork.of(this.dataSource).run(async () => {
      // Locks the row.
      await this.table.change('UPDATE purlin_schedules SET next_at = next_at WHERE name = :name', { name });
      return this.enqueue(schedule);
    });
  }

  private moveOn(schedule: Schedule, dueAt: number): Promise<void> {
    const { name, pattern, cron } = schedule;
    const isDue = dueAt <= Date.now();
    return UnitOfWork.of(this.dataSource).run(async () => {
      const sql =
        'UPDATE purlin_schedules SET next_at = :nextAt, pattern = :pattern WHERE name = :name AND next_at = :dueAt';
      const isFirst = (await this.table.change(sql, { name, pattern, dueAt, nextAt: nextOf(cron) })) > 0;
      if (isFirst && isDue) await this.enqueue(schedule);
    });
  }

  private async enqueue(schedule: Schedule): Promise<boolean> {
    const state = (await this.read(schedule))?.last_state;
    if (state === 'waiting' || state === 'queued' || state === 'running') return false;
    const [{ name }, now] = [schedule, Date.now()];
    const id = await this.table.add(name, '', NO_OWNER, now);
    const sql = 'UPDATE purlin_schedules SET last_job = :id, last_at = :now WHERE name = :name';
    await this.table.change(sql, { name, id, now });
    return true;
  }

  private async read({ name }: Schedule): Promise<Row | undefined> {
    const sql = `SELECT s.pattern, s.next_at, s.last_at, j.state AS last_state FROM purlin_schedules s
      LEFT JOIN purlin_jobs j ON j.id = s.last_job WHERE s.name = :name`;
    return (await this.table.rows<Row>(sql, { name }))[0];
  }

  private async create(schedule: Schedule): Promise<Row> {
    const { name, pattern, cron } = schedule;
    const sql = 'INSERT INTO purlin_schedules (name, pattern, next_at) VALUES (:name, :pattern, :nextAt)';
    const failure = await this.table
      .rows(sql, { name, pattern, nextAt: nextOf(cron) })
      .catch((error: unknown) => error);
    // Another instance may have been first.
    const row = isOutage(failure) ? undefined : await this.read(schedule);
    if (row) return row;
    throw failure;
  }
}

function nextOf(cron: Cron): number {
  return cron.nextRun(new Date(Date.now()))?.getTime() ?? NEVER;
}

export function parseCron(pattern: string, timezone: string, className: string): Cron {
  const refuse = (reason: string): never => {
    throw new PurlinError(
      `The cron of ${className}, "${pattern}", ${reason} ` +
        `Write a minute, an hour, a day, a month and a weekday: "0 2 * * *" is each night at two.`,
    );
  };
  let cron: Cron;
  try {
    cron = new Cron(pattern, { timezone });
  } catch (error) {
    return refuse(`cannot be read: ${messageOf(error).replace(/^CronPattern: |\.$/g, '')}.`);
  }
  return cron.nextRun(new Date(0)) ? cron : refuse('names no time that exists.');
}
