import { Temporal } from 'temporal-polyfill';
import { t } from '../support/translate.js';
import type { Locale } from './locale.js';

type Day = Temporal.PlainDate;

/** Both are included. A period with no first day reaches back for ever. */
export interface Days {
  first?: Day;
  last: Day;
}

interface Period {
  label(): string;
  days(today: Day, locale: Locale): Days;
}

type WeekInfo = { firstDay: number };

const days =
  (first: number, last: number): Period['days'] =>
  (today) => ({
    first: today.add({ days: first }),
    last: today.add({ days: last }),
  });

const week =
  (ahead: number): Period['days'] =>
  (today, locale) => {
    const start = 7 * ahead - ((today.dayOfWeek - firstDayOfWeek(locale) + 7) % 7);
    return days(start, start + 6)(today, locale);
  };

const months =
  (length: number, ahead: number): Period['days'] =>
  (today) => {
    const first = today.with({ day: 1 }).add({ months: length * ahead - ((today.month - 1) % length) });
    return { first, last: first.add({ months: length }).subtract({ days: 1 }) };
  };

/** By their names in a URL. */
export const periods: ReadonlyMap<string, Period> = new Map<string, Period>([
  ['today', { label: () => t('Today'), days: days(0, 0) }],
  ['yesterday', { label: () => t('Yesterday'), days: days(-1, -1) }],
  ['this-week', { label: () => t('This week'), days: week(0) }],
  ['last-week', { label: () => t('Last week'), days: week(-1) }],
  ['this-month', { label: () => t('This month'), days: months(1, 0) }],
  ['last-month', { label: () => t('Last month'), days: months(1, -1) }],
  ['this-quarter', { label: () => t('This quarter'), days: months(3, 0) }],
  ['last-quarter', { label: () => t('Last quarter'), days: months(3, -1) }],
  ['this-year', { label: () => t('This year'), days: months(12, 0) }],
  ['last-year', { label: () => t('Last year'), days: months(12, -1) }],
  ['last-30-days', { label: () => t('Last 30 days'), days: days(-29, 0) }],
  ['next-30-days', { label: () => t('Next 30 days'), days: days(0, 29) }],
  [
    'before-today',
    { label: () => t('Before today'), days: (today) => ({ last: today.subtract({ days: 1 }) }) },
  ],
]);

/** As of now, in the app's time zone. Undefined when no period has this name. */
export function daysOfPeriod(name: string, locale: Locale): Days | undefined {
  const now = Temporal.Instant.fromEpochMilliseconds(Date.now());
  return periods.get(name)?.days(now.toZonedDateTimeISO(locale.timeZone).toPlainDate(), locale);
}

/** The first and the last instant of these days, however long the clocks make them. */
export function instantsOf({ first, last }: Days, { timeZone }: Locale): { from?: Date; to: Date } {
  const startOf = (day: Day): number => day.toZonedDateTime(timeZone).epochMilliseconds;
  return { from: first && new Date(startOf(first)), to: new Date(startOf(last.add({ days: 1 })) - 1) };
}

/** From 1, for Monday, to 7. */
export function firstDayOfWeek({ tag }: Locale): number {
  // Node 20 has the property, and later versions the method.
  const locale = new Intl.Locale(tag) as { weekInfo?: WeekInfo; getWeekInfo?(): WeekInfo };
  return (locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1;
}
