import { Temporal } from 'temporal-polyfill';
import { entryOf, memo } from '../support/memo.js';
import type { Locale } from './locale.js';
import { firstDayOfWeek } from './periods.js';

export const PERIOD_UNITS = ['day', 'week', 'month', 'quarter', 'year'] as const;
export type PeriodUnit = (typeof PERIOD_UNITS)[number];

type Day = Temporal.PlainDate;

const LENGTHS: Record<PeriodUnit, { days?: number; weeks?: number; months?: number; years?: number }> = {
  day: { days: 1 },
  week: { weeks: 1 },
  month: { months: 1 },
  quarter: { months: 3 },
  year: { years: 1 },
};

export const DAY_MS = 86_400_000;

/** The most answers that a calendar remembers, since each costs some microseconds. */
const KEPT = 20_000;

const calendarsOf = memo<Locale, Map<PeriodUnit, Calendar>>(() => new Map());

/** Time cut into periods of one unit. Their names sort in order: `2026`, `2026-Q1`, `2026-03`, and for a week its first day. */
export class Calendar {
  private readonly known = new Map<string, unknown>();

  static of(locale: Locale, unit: PeriodUnit): Calendar {
    return entryOf(calendarsOf(locale), unit, () => new Calendar(locale, unit));
  }

  private constructor(
    private readonly locale: Locale,
    readonly unit: PeriodUnit,
  ) {}

  /** The period that a day (`2026-03-15`) or an instant lies in. */
  periodOf(time: string | Date): string {
    const day = typeof time === 'string' ? time : this.dayOf(time);
    return this.remember(`of ${day}`, () => this.nameOf(Temporal.PlainDate.from(day)));
  }

  /** Its first and last day, or its first and last instant. */
  rangeOf(period: string, ofInstants: boolean): { from: string | Date; to: string | Date } {
    const next = this.next(period);
    if (ofInstants) return { from: this.startOf(period), to: new Date(Number(this.startOf(next)) - 1) };
    return { from: this.startDayOf(period), to: this.firstDayOf(next).subtract({ days: 1 }).toString() };
  }

  next(period: string): string {
    return this.remember(`after ${period}`, () =>
      this.nameOf(this.firstDayOf(period).add(LENGTHS[this.unit])),
    );
  }

  startDayOf(period: string): string {
    return this.remember(`day of ${period}`, () => this.firstDayOf(period).toString());
  }

  startOf(period: string): Date {
    const start = (): number =>
      this.firstDayOf(period).toZonedDateTime(this.locale.timeZone).epochMilliseconds;
    return new Date(this.remember(`start of ${period}`, start));
  }

  /** With both ends. Undefined when there are more than `most`. */
  between(first: string, last: string, most: number): string[] | undefined {
    const [start, end] = [this.firstDayOf(first), this.firstDayOf(last)];
    const { days = 0, weeks = 0, months = 0, years = 0 } = LENGTHS[this.unit];
    const steps =
      days || weeks
        ? start.until(end).days / (days + 7 * weeks)
        : (12 * (end.year - start.year) + end.month - start.month) / (months + 12 * years);
    if (steps >= most) return undefined;
    const periods = steps < 0 ? [] : [first];
    while (periods.length <= steps) periods.push(this.next(periods[periods.length - 1]));
    return periods;
  }

  private firstDayOf(period: string): Day {
    const ending = this.unit === 'year' ? '-01-01' : this.unit === 'month' ? '-01' : '';
    const day = period.replace(/Q(\d)$/, (_all, quarter) => `${String(3 * quarter - 2).padStart(2, '0')}-01`);
    return Temporal.PlainDate.from(day + ending);
  }

  private nameOf(day: Day): string {
    const year = day.toString().slice(0, -6);
    if (this.unit === 'year') return year;
    if (this.unit === 'quarter') return `${year}-Q${Math.ceil(day.month / 3)}`;
    if (this.unit === 'month') return day.toString().slice(0, -3);
    const back = this.unit === 'week' ? (day.dayOfWeek - firstDayOfWeek(this.locale) + 7) % 7 : 0;
    return day.subtract({ days: back }).toString();
  }

  /** Where clocks go back across midnight, the hour that comes again belongs to the day that has begun. */
  private dayOf(instant: Date): string {
    const days = Calendar.of(this.locale, 'day');
    let day = new Date(Number(instant) - DAY_MS).toISOString().split('T')[0];
    while (days.startOf(days.next(day)) <= instant) day = days.next(day);
    return day;
  }

  private remember<T>(question: string, answer: () => T): T {
    if (this.known.size > KEPT) this.known.clear();
    return entryOf(this.known, question, answer) as T;
  }
}
