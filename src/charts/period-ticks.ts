import type { PeriodUnit } from '../locale/calendar.js';
import type { Locale } from '../locale/locale.js';
import { memo } from '../support/memo.js';
import { t } from '../support/translate.js';
import type { Chart } from './chart.js';

const formatsOf = memo(({ tag }: Locale) => {
  const format = (parts: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(tag, { ...parts, calendar: 'gregory', timeZone: 'UTC' });
  return { month: format({ month: 'short' }), day: format({ month: 'short', day: 'numeric' }) };
});

/** The year goes under the rest, where an axis need not repeat it. */
export function periodTicks(unit: PeriodUnit, periods: (string | null)[], locale: Locale): Chart['ticks'] {
  const { month, day } = formatsOf(locale);
  return periods.map((period) => {
    if (period === null || unit === 'year') return [period ?? t('None')];
    const year = period.slice(0, period.indexOf('-', 1));
    if (unit === 'quarter') return [t('Q{quarter}', { quarter: period.slice(-1) }), year];
    return [unit === 'month' ? month.format(new Date(`${period}-01`)) : day.format(new Date(period)), year];
  });
}
