import type { PeriodUnit } from '../../locale/calendar.js';
import type { Locale } from '../../locale/locale.js';
import { memo } from '../../support/memo.js';
import { t } from '../../support/translate.js';

const AGAINST: Record<PeriodUnit, (value: string) => string> = {
  day: (value) => t('{value} by now yesterday', { value }),
  week: (value) => t('{value} by now last week', { value }),
  month: (value) => t('{value} by now last month', { value }),
  quarter: (value) => t('{value} by now last quarter', { value }),
  year: (value) => t('{value} by now last year', { value }),
};

const percentOf = memo(
  ({ tag }: Locale) =>
    new Intl.NumberFormat(tag, {
      style: 'percent',
      signDisplay: 'exceptZero',
      maximumSignificantDigits: 2,
      maximumFractionDigits: 0,
      roundingPriority: 'morePrecision',
    } as Intl.NumberFormatOptions),
);

export interface Trend {
  against: string;
  /** None where the period before had nothing, since no percentage of that is anything. */
  change?: string;
  icon: string;
  tone: 'good' | 'bad' | '';
}

export function trendOf(
  now: number | undefined,
  before: { value: number; text: string },
  { period, better }: { period: PeriodUnit; better: 'up' | 'down' | 'neither' },
  locale: Locale,
): Trend {
  const rise = (now ?? before.value) - before.value;
  const way = rise > 0 ? 'up' : 'down';
  return {
    against: AGAINST[period](before.text),
    change:
      now === undefined || before.value === 0
        ? undefined
        : percentOf(locale).format(rise / Math.abs(before.value)),
    icon: rise === 0 ? 'move-right' : `trending-${way}`,
    tone: rise === 0 || better === 'neither' ? '' : way === better ? 'good' : 'bad',
  };
}
