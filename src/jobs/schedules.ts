import { Cron } from 'croner';
import type { DataSource } from 'typeorm';
import { UnitOfWork } from '../records/unit-of-work.js';
import { isOutage } from '../databases/outages.js';
import { messageOf, PurlinError } from '../support/errors.js';
import { NO_OWNER } from './job-actor.js';
import type { ProvidedJob } from './job-catalogue.js';
import { JobTable } from './job-table.js';

interface Schedule {
  name: string;
  /** With its time zone, since a change of either moves the next run. */
  pattern: string;
  cron: Cron;
  /** As this process last saw it. */
  nextAt?: number;
}

interface Row {
  pattern: string;
  next_at: number | string;
  last_state: string | null;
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
        : { name, pattern: `${cron} ${timeZone}`, cron: parse(cron, timeZone, type.name) },
    );
  }

  /** When each is next due, going by the clock alone. */
  upcoming(): Map<string, number> {
    return new Map(this.schedules.map(({ name, cron }) => [name, nextOf(cron)]));
  }

  /** Enqueues each job whose time has come. However many of its times were missed, that is one run. */
  async fire(): Promise<void> {
    for (const schedule of this.schedules) {
      if (schedule.nextAt !== undefined && schedule.nextAt > Date.now()) continue;
      const row = (await this.read(schedule)) ?? (await this.create(schedule));
      const [dueAt, nextAt] = [Number(row.next_at), nextOf(schedule.cron)];
      const isDue = dueAt <= Date.now();
      if (!isDue && row.pattern === schedule.pattern) schedule.nextAt = dueAt;
      else await this.moveOn(schedule, dueAt, nextAt, isDue && !isUnfinished(row.last_state));
    }
  }

  /** Counts from now, as if no time had been missed. */
  async restart(): Promise<void> {
    await this.table.change('DELETE FROM purlin_schedules', {});
    for (const schedule of this.schedules) schedule.nextAt = undefined;
    await this.fire();
  }

  private moveOn({ name, pattern }: Schedule, dueAt: number, nextAt: number, runs: boolean): Promise<void> {
    const { table } = this;
    return UnitOfWork.of(this.dataSource).run(async () => {
      const move =
        'UPDATE purlin_schedules SET next_at = :nextAt, pattern = :pattern WHERE name = :name AND next_at = :dueAt';
      if ((await table.change(move, { name, pattern, dueAt, nextAt })) === 0 || !runs) return;
      const id = await table.add(name, '', NO_OWNER, Date.now());
      const note = 'UPDATE purlin_schedules SET last_job = :id, last_at = :now WHERE name = :name';
      await table.change(note, { name, id, now: Date.now() });
    });
  }

  private async read({ name }: Schedule): Promise<Row | undefined> {
    const sql = `SELECT s.pattern, s.next_at, j.state AS last_state FROM purlin_schedules s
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

function isUnfinished(state: string | null): boolean {
  return state === 'waiting' || state === 'queued' || state === 'running';
}

function nextOf(cron: Cron): number {
  return cron.nextRun(new Date(Date.now()))?.getTime() ?? NEVER;
}

function parse(pattern: string, timezone: string, className: string): Cron {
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
