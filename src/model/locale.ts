import { Temporal } from 'temporal-polyfill';

/** How the app shows and reads numbers and dates. Nothing here depends on the server's own zone. */
export class Locale {
  private readonly numbers = new Map<number | undefined, Intl.NumberFormat>();
  private readonly days: Intl.DateTimeFormat;
  private readonly instants: Intl.DateTimeFormat;

  constructor(
    readonly tag: string = 'en-US',
    readonly timeZone: string = 'UTC',
  ) {
    this.days = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' });
    this.instants = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone });
  }

  /** Formats a decimal's text without passing it through a double. */
  number(value: number | string, scale?: number): string {
    // Intl takes at most 20 decimal places on Node 20; rounding would hide stored digits.
    if (scale !== undefined && scale > 20) return String(value);
    let format = this.numbers.get(scale);
    if (!format) {
      const digits = { minimumFractionDigits: scale ?? 0, maximumFractionDigits: 20 };
      this.numbers.set(scale, (format = new Intl.NumberFormat(this.tag, digits)));
    }
    return format.format(value as number);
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

  /** Undefined for a time that the clocks skipped. Of a time that came twice, the first. */
  fromWallClock(text: string): Date | undefined {
    const wallClock = Temporal.PlainDateTime.from(text);
    const zoned = wallClock.toZonedDateTime(this.timeZone);
    return zoned.toPlainDateTime().equals(wallClock) ? new Date(zoned.epochMilliseconds) : undefined;
  }
}
