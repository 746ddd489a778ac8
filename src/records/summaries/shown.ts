import { Calendar, type PeriodUnit } from '../../locale/calendar.js';
import type { Locale } from '../../locale/locale.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { formatValue } from '../../model/values.js';
import { memo } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import { isMissing } from '../../support/types.js';
import { humanize, inSentence } from '../../support/words.js';
import type { Range } from '../page.js';
import type { Grouping, PlannedFigure } from './plan.js';
import type { Named } from './query.js';
import type { Summary } from './summary.js';
import { placesOfAverage, Tally } from './tally.js';

/** More would not show on any axis. */
const MOST_FILLED = 1000;

const UNIT_HEADINGS: Record<PeriodUnit, (label: string) => string> = {
  day: (label) => label,
  week: (label) => t('{label} (week)', { label }),
  month: (label) => t('{label} (month)', { label }),
  quarter: (label) => t('{label} (quarter)', { label }),
  year: (label) => t('{label} (year)', { label }),
};

const monthsOf = memo(
  ({ tag }: Locale) =>
    new Intl.DateTimeFormat(tag, { year: 'numeric', month: 'short', calendar: 'gregory', timeZone: 'UTC' }),
);

/** "Customer", "Customer city", "Issued (month)". */
export function groupHeading({ references, field, unit }: Grouping): string {
  const holder = references.at(-1);
  const label = holder
    ? t('{record} {field}', { record: t(holder.label), field: inSentence(t(field.label)) })
    : t(field.label);
  return unit ? UNIT_HEADINGS[unit](label) : label;
}

export function groupLabel({ field, unit }: Grouping, value: unknown, locale: Locale): string {
  if (isMissing(value)) return t('None');
  if (field.target) return (value as Named).name;
  if (!unit) return formatValue(field, value, locale) || t('Blank');
  const period = String(value);
  if (unit === 'month') return monthsOf(locale).format(new Date(`${period}-01`));
  if (unit === 'quarter')
    return t('Q{quarter} {year}', { quarter: period.slice(-1), year: period.slice(0, -3) });
  return unit === 'year' ? period : locale.day(period);
}

/** From its name in the query: `averageTotal` gives "Average total". */
export function figureHeading({ name, field }: PlannedFigure): string {
  return t(name === field?.name ? field.label : humanize(name));
}

/** A field that a figure's values fit, with the format of the one that it is of. */
export const fieldOfFigure = memo(({ name, operation, field }: PlannedFigure): Field => {
  const plain = {
    name,
    label: humanize(name),
    required: false,
    unique: false,
    isKey: false,
    generated: false,
  };
  if (!field) return { ...plain, kind: 'integer', choices: [], rules: [] };
  const isAverage = operation === 'average' && field.kind !== 'number';
  return { ...field, ...plain, ...(isAverage && { kind: 'decimal', scale: placesOfAverage(field) }) };
});

/** Empty for an average, a least or a greatest of nothing. */
export function figureText(figure: PlannedFigure, value: unknown, locale: Locale): string {
  const field = fieldOfFigure(figure);
  if (isMissing(value) || field.kind !== 'number') return formatValue(field, value, locale);
  const amount = Number(value);
  const rounded = Math.abs(amount) < 1 ? amount.toPrecision(3) : amount.toFixed(2);
  return formatValue(field, figure.operation === 'average' ? Number(rounded) : amount, locale);
}

/** The figures of a group that has no records. */
export function emptyFigures({ origin }: Summary): Record<string, unknown> {
  return new Tally(origin.plan.figures).results();
}

/**
 * The subtotals by one group. Periods are in the order of time, unless they are all that a figure ranks. Those with no
 * records are among them: from the first to the last, or over the range that the query asked for.
 */
export function filledSubtotals(summary: Summary, grouping: Grouping): Record<string, unknown>[] {
  const { plan, conditions, locale, isCut } = summary.origin;
  const { name, field, unit } = grouping;
  const rows = summary.subtotals(name);
  const { order, groupings } = plan;
  if (!unit || (groupings.length === 1 && order && order.name !== name)) return rows;

  const calendar = Calendar.of(locale, unit);
  const byPeriod = new Map(rows.map((row) => [row[name], row]));
  const found = rows.flatMap((row) => row[name] ?? []).sort() as string[];
  const range = (conditions.ranges as Record<string, Range | undefined> | undefined)?.[name.split(':')[0]];
  const [from, to] = [range?.from, range?.to].map((end) =>
    end
      ? calendar.periodOf(kinds[field.kind].cell === 'instant' ? new Date(end as Date) : (end as string))
      : undefined,
  );
  const spanning = (first?: string, last?: string): string[] | undefined =>
    // A period that a limit left out is not empty.
    first && last && !isCut ? calendar.between(first, last, MOST_FILLED) : undefined;
  const periods = spanning(from ?? found[0], to ?? found.at(-1)) ?? spanning(found[0], found.at(-1)) ?? found;
  const filled = periods.map(
    (period) => byPeriod.get(period) ?? { [name]: period, ...emptyFigures(summary) },
  );
  if (order?.name === name && order.isDescending) filled.reverse();
  return [...filled, ...rows.filter((row) => row[name] === null)];
}
