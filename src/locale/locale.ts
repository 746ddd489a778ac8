import { Temporal } from 'temporal-polyfill';
import { DateSpelling, type DateOrder } from './date-spelling.js';
import { numberFormat } from './number-format.js';
import type { DecimalMark } from './number-spelling.js';

/** How the app shows and reads numbers and dates. Nothing here depends on the server's own zone. */
export class Locale {
  readonly decimalMark: DecimalMark;
  /** None where the year comes first, which leaves `01/02/2024` with no meaning. */
  readonly dateOrder: DateOrder | undefined;
  private readonly numbers = new Map<number, ReturnType<typeof numberFormat>>();
  private readonly days: Intl.DateTimeFormat;
  private readonly instants: Intl.DateTimeFormat;
  private spelling?: DateSpelling;

  constructor(
    readonly tag: string = 'en-US',
    readonly timeZone: string = 'UTC',
  ) {
    // A year of another calendar, typed back in, would be taken for a Gregorian one.
    const style = { dateStyle: 'medium', calendar: 'gregory' } as const;
    this.days = new Intl.DateTimeFormat(tag, { ...style, timeZone: 'UTC' });
    this.instants = new Intl.DateTimeFormat(tag, { ...style, timeStyle: 'short', timeZone });
    this.decimalMark = new Intl.NumberFormat(tag).format(0.5).includes(',') ? ',' : '.';
    const [first] = new Intl.DateTimeFormat(tag).formatToParts(0).filter(({ type }) => type !== 'literal');
    this.dateOrder = first.type === 'day' ? 'dmy' : first.type === 'month' ? 'mdy' : undefined;
  }

  get dates(): DateSpelling {
    return (this.spelling ??= new DateSpelling(this.tag));
  }

  /** Formats a decimal's text without passing it through a double. */
  number(value: number | string, scale = 0): string {
    // Intl takes at most 20 decimal places on Node 20; rounding would hide stored digits.
    if (scale > 20) return String(value);
    let format = this.numbers.get(scale);
    if (!format) this.numbers.set(scale, (format = numberFormat(this.tag, scale)));
    return format(value);
  }

  day(isoDay: string): string {
    const midnight = new Date(`${isoDay}T00:00:00Z`);
    return Number.isNaN(midnight.getTime()) ? isoDay : this.days.format(midnight);
  }

  instant(date: Date): string {
    return Number.isNaN(date.getTime()) ? '' : this.instants.format(date);
  }

  /** The wall clock in the app's zone, to the second, as `<input type="datetime-local">` takes it. */
  toWallClock(date: Date): string {
    if (Number.isNaN(date.getTime())) return '';
    const zoned = Temporal.Instant.fromEpochMilliseconds(date.getTime()).toZonedDateTimeISO(this.timeZone);
    return zoned.toPlainDateTime().toString({ smallestUnit: zoned.second === 0 ? 'minute' : 'second' });
  }

  /** The instants at which the app's clocks show this: none when they skip it, and two when they go back. */
  fromWallClock(text: string): Date[] {
    if (this.timeZone === 'UTC') return [new Date(`${text}Z`)];
    const wallClock = Temporal.PlainDateTime.from(text);
    const readings = (['earlier', 'later'] as const)
      .map((disambiguation) => wallClock.toZonedDateTime(this.timeZone, { disambiguation }))
      .filter((zoned) => zoned.toPlainDateTime().equals(wallClock));
    return [...new Set(readings.map((zoned) => zoned.epochMilliseconds))].map((time) => new Date(time));
  }
}
