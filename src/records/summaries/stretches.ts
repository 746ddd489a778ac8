import { DAY_MS, type Calendar } from '../../locale/calendar.js';
import { checkGroups } from './too-many-groups.js';

/** A day or an instant. */
export type Time = string | Date;

/** Past this many periods between the first record and the last, only those that have records are looked for. */
const MOST_IN_A_ROW = 2000;

/** The days that an instant may have in another zone. Two zones are at most 26 hours apart. */
const NEAR = [-2, -1, 0, 1, 2];

/** The first instant that every database can hold, and the first that one cannot. */
const [EARLIEST, TOO_LATE] = [Date.parse('0001-01-01T00:00Z'), Date.UTC(10_000, 0)];

/**
 * Time cut where some periods start and end. The database only says which stretch a value lies in, so periods are the
 * same on each database, need none to know a time zone, and are those that a list's filter has.
 */
export class Stretches {
  /** In order. */
  readonly starts: Time[] = [];
  /** For each number of starts that a value may have reached, its period. None between periods. */
  readonly periods: (string | undefined)[] = [undefined];

  /** Every period from that of the least time to that of the greatest. Undefined when they are too many, or not known. */
  static between(
    calendar: Calendar,
    ofInstants: boolean,
    ends: readonly (Time | null)[],
  ): Stretches | undefined {
    const [first, last] = ends.filter(isTime).map((end) => calendar.periodOf(end));
    const periods = last ? calendar.between(first, last, MOST_IN_A_ROW) : undefined;
    return periods && new Stretches(calendar, ofInstants, periods);
  }

  /** Only the periods of these days. For instants, the days may be those of another zone. */
  static around(calendar: Calendar, ofInstants: boolean, days: readonly string[]): Stretches {
    const near = days.filter(isTime).flatMap((day) => (ofInstants ? daysAround(day) : [day]));
    const periods = [...new Set(near.sort().map((day) => calendar.periodOf(day)))];
    checkGroups(periods.length / (ofInstants ? NEAR.length : 1));
    return new Stretches(calendar, ofInstants, periods);
  }

  private constructor(calendar: Calendar, ofInstants: boolean, periods: readonly string[]) {
    const cut = (at: string, period: string | undefined): void => {
      const start = ofInstants ? calendar.startOf(at) : calendar.startDayOf(at);
      const time = Number(new Date(start));
      if (time >= TOO_LATE) return;
      if (time < EARLIEST) this.periods.pop();
      else this.starts.push(start);
      this.periods.push(period);
    };
    periods.forEach((period, index) => {
      cut(period, period);
      if (calendar.next(period) !== periods[index + 1]) cut(calendar.next(period), undefined);
    });
  }
}

function isTime<Value extends Time>(value: Value | null): value is Value {
  return (
    value !== null &&
    !Number.isNaN(Number(new Date(value))) &&
    (value instanceof Date || /^\d{4}-\d\d-\d\d$/.test(value))
  );
}

function daysAround(day: string): string[] {
  return NEAR.map((days) => new Date(Date.parse(day) + days * DAY_MS).toISOString().split('T')[0]).filter(
    isTime,
  );
}
