import { Temporal } from 'temporal-polyfill';
import { Calendar, type PeriodUnit } from '../../locale/calendar.js';
import type { Locale } from '../../locale/locale.js';
import { instantsOf } from '../../locale/periods.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import type { Range } from '../../records/page.js';
import type { Narrowing } from './where.js';

type Day = Temporal.PlainDate;

/** Stretches of time up to now, in the app's time zone, as bounds on one field. */
export class Stretches {
  private readonly now: Temporal.ZonedDateTime;
  private readonly calendar: Calendar;

  constructor(
    private readonly field: Field,
    private readonly unit: PeriodUnit,
    private readonly locale: Locale,
  ) {
    this.now = Temporal.Instant.fromEpochMilliseconds(Date.now()).toZonedDateTimeISO(locale.timeZone);
    this.calendar = Calendar.of(locale, unit);
  }

  /** So many whole periods, of which the present one is the last. */
  last(count: number): Range {
    return this.between(this.periodOf(this.back(count - 1)).first, this.periodOf(this.now).last);
  }

  /** So many periods, up to the end of today. */
  soFar(count = 1): Range {
    return this.between(this.periodOf(this.back(count - 1)).first, this.now.toPlainDate());
  }

  /** What a summary calls the last so many periods. */
  names(count: number): string[] {
    const days = Array.from({ length: count }, (_, index) => this.back(count - 1 - index).toPlainDate());
    return days.map((day) => this.calendar.periodOf(day.toString()));
  }

  /** As much of the period before as has passed of this one: to the same day, and for times to the same hour. */
  before(): Range {
    const then = this.back(1);
    const range = this.between(this.periodOf(then).first, then.toPlainDate());
    return this.hasTimes ? { ...range, to: new Date(then.epochMilliseconds) } : range;
  }

  private get hasTimes(): boolean {
    return kinds[this.field.kind].cell === 'instant';
  }

  private back(count: number): Temporal.ZonedDateTime {
    return this.now.subtract(this.unit === 'quarter' ? { months: 3 * count } : { [`${this.unit}s`]: count });
  }

  private periodOf(time: Temporal.ZonedDateTime): { first: Day; last: Day } {
    const { from, to } = this.calendar.rangeOf(this.calendar.periodOf(time.toPlainDate().toString()), false);
    return { first: Temporal.PlainDate.from(String(from)), last: Temporal.PlainDate.from(String(to)) };
  }

  private between(first: Day, last: Day): Range {
    return this.hasTimes
      ? instantsOf({ first, last }, this.locale)
      : { from: first.toString(), to: last.toString() };
  }
}

/** Bounds that the tile's own conditions put on the field hold too. */
export function during(narrowing: Narrowing, name: string, range: Range): Narrowing {
  const { from = range.from, to = range.to } = narrowing.ranges?.[name] ?? {};
  const [start, end] = [range.from, range.to] as Date[];
  const both = { from: (from as Date) > start ? from : start, to: (to as Date) < end ? to : end };
  return { ...narrowing, ranges: { ...narrowing.ranges, [name]: both } };
}
