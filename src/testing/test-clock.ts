import { Temporal } from 'temporal-polyfill';
import { DataSource, type ColumnType } from 'typeorm';
import { JobQueue } from '../jobs/job-queue.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import type { Services } from '../support/services.js';

export type Duration = Partial<
  Record<'years' | 'months' | 'weeks' | 'days' | 'hours' | 'minutes' | 'seconds', number>
>;

/** The time of `new Date()` and `Date.now()` during one test. It goes on ticking, and timers stay as they are. */
export class TestClock {
  private offset = 0;
  private real?: DateConstructor;

  /** @internal */
  constructor(private readonly services: Services) {}

  /** Lets time pass, by the calendar of the app's time zone. Jobs and schedules fall due, and wait for `runJobs`. */
  async advance(duration: Duration): Promise<void> {
    const { timeZone } = this.services.get(Settings);
    await (await this.machinery).schedules?.fire();
    const now = Temporal.Instant.fromEpochMilliseconds(Date.now()).toZonedDateTimeISO(timeZone);
    this.moveTo(now.add(duration).epochMilliseconds);
  }

  /** Puts the clock at this time. Schedules count from there, so none falls due by it. */
  async set(time: Date | string): Promise<void> {
    const ms = new Date(time).getTime();
    if (Number.isNaN(ms))
      throw new PurlinError(
        `"${String(time)}" is no time. Give a Date, or a text such as 2030-01-31T09:00Z.`,
      );
    const { schedules } = await this.machinery;
    this.moveTo(ms);
    await schedules?.restart();
  }

  /** @internal */
  restore(): void {
    if (this.real) globalThis.Date = this.real;
  }

  private get machinery(): ReturnType<JobQueue['machinery']> {
    return this.services.get(JobQueue).machinery();
  }

  private moveTo(ms: number): void {
    this.real ??= this.replaceDate();
    this.offset = ms - this.real.now();
  }

  private replaceDate(): DateConstructor {
    const real = Date;
    const now = (): number => real.now() + this.offset;
    // TypeORM knows such a column by comparing its type with the global.
    const { entityMetadatas, driver } = this.services.get(DataSource);
    for (const column of entityMetadatas.flatMap(({ columns }) => columns))
      if (column.type === real) column.type = driver.normalizeType({ type: real }) as ColumnType;
    globalThis.Date = new Proxy(real, {
      construct: (type, given, target) => Reflect.construct(type, given.length > 0 ? given : [now()], target),
      get: (type, name) => (name === 'now' ? now : Reflect.get(type, name)),
    });
    return real;
  }
}
