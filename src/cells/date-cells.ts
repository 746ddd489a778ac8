import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Locale } from '../locale/locale.js';
import { t } from '../support/translate.js';
import { datesIn, ordersFor, type CellDate, type CellOrder } from './read-dates.js';
import { UnclearCell } from './unclear-cell.js';

/** Programs agree that 29 is 2029 and that 69 is 1969. On the years between, they differ. */
const SHORT_YEARS = { lastAfter2000: 29, firstBefore2000: 69 };

export type Century = '19' | '20';

export interface DateStyle {
  /** Chosen by the user, or proved by other cells. */
  order?: CellOrder;
  /** Chosen by the user, for the years of two digits that leave a doubt. */
  century?: Century;
}

/** The order that a cell proves: `13/02/2024` does, but `01/02/2024` does not. */
export function orderShownBy(cell: string, locale: Locale): CellOrder | undefined {
  if (/^\d{4}-/.test(cell)) return undefined;
  const fitting = ordersFor(cell, locale).filter((order) => datesIn(cell, order, locale).length > 0);
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** The one date that a cell means. */
export function dateIn(cell: string, locale: Locale, order?: CellOrder): CellDate | UnclearCell {
  const dates = (order ? [order] : ordersFor(cell, locale)).flatMap((each) => datesIn(cell, each, locale));
  if (dates.length === 0) return whyNoDate(cell, order);
  const other = dates.find(({ day }) => day !== dates[0].day);
  if (!other) return dates[0];
  const values = { one: dates[0].day, other: other.day };
  return new UnclearCell(
    values.one.slice(-2) === values.other.slice(-2) && /\p{L}{3}/u.test(cell)
      ? t('This could be {one} or {other}. Write the month as a number.', values)
      : t("This could be {one} or {other}. Choose the file's order of day and month.", values),
  );
}

/** A cell as a date input would post it. */
export function dateText(cell: string, field: Field, locale: Locale, style: DateStyle): string | UnclearCell {
  const date = dateIn(cell, locale, style.order);
  if (date instanceof UnclearCell) return date;
  const day = date.hasShortYear ? inItsCentury(date.day.slice(2), style.century) : date.day;
  if (day instanceof UnclearCell) return day;
  const { time = '00:00', offset = '' } = date;
  if (kinds[field.kind].cell === 'instant') return `${day}T${time}${offset}`;
  return /[1-9]/.test(time) ? new UnclearCell(t('Give a date without a time.')) : day;
}

function inItsCentury(day: string, chosen?: Century): string | UnclearCell {
  const year = Number(day.slice(0, 2));
  if (year <= SHORT_YEARS.lastAfter2000) return `20${day}`;
  if (year >= SHORT_YEARS.firstBefore2000) return `19${day}`;
  if (chosen) return chosen + day;
  return new UnclearCell(
    t("This could be {one} or {other}. Choose the file's century, or give all four digits of the year.", {
      one: `19${day}`,
      other: `20${day}`,
    }),
  );
}

function whyNoDate(cell: string, order?: CellOrder): UnclearCell {
  if (/^\d{5}([.,]\d+)?$/.test(cell)) {
    return new UnclearCell(t("This looks like a spreadsheet's day number. Format the column as dates."));
  }
  if (/^(\d\d?[-. ]+\p{L}{3,}\.?|\p{L}{3,}[-. ]+\d+)$/u.test(cell)) {
    return new UnclearCell(t('This lacks its day or its year. Format the column to show whole dates.'));
  }
  return new UnclearCell(
    order
      ? t("This is no date, or it does not have the file's order of day and month.")
      : t('This is no date. Write it as 2024-03-01.'),
  );
}
