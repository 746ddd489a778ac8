import type { DateOrder } from '../locale/date-spelling.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Locale } from '../locale/locale.js';
import { t } from '../support/translate.js';
import { UnclearCell } from './unclear-cell.js';

const ORDERS = ['dmy', 'mdy'] as const;

/** The order that a cell proves: `13/02/2024` does, but `01/02/2024` does not. */
export function orderShownBy(cell: string, { dates }: Locale): DateOrder | undefined {
  if (/^\d{4}-/.test(cell)) return undefined;
  const fitting = ORDERS.filter((order) => dates.read(cell, order));
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** A cell as a date input would post it. `order` was chosen by the user, or proved by other cells. */
export function dateText(
  cell: string,
  field: Field,
  locale: Locale,
  order?: DateOrder,
): string | UnclearCell {
  const [date, other] = (order ? [order] : ORDERS).flatMap((each) => locale.dates.read(cell, each) ?? []);
  if (!date) return whyNoDate(cell, order);
  if (other && other.day !== date.day) {
    return new UnclearCell(
      t("This could be {one} or {other}. Choose the file's order of day and month.", {
        one: date.day,
        other: other.day,
      }),
    );
  }
  const { day, time = '00:00', offset = '' } = date;
  if (kinds[field.kind].cell === 'instant') return `${day}T${time}${offset}`;
  return /[1-9]/.test(time) ? new UnclearCell(t('Give a date without a time.')) : day;
}

function whyNoDate(cell: string, order?: DateOrder): UnclearCell {
  if (/^\d{5}([.,]\d+)?$/.test(cell)) {
    return new UnclearCell(t("This looks like a spreadsheet's day number. Format the column as dates."));
  }
  if (/^\d\d?([-/. ])(\d\d?|\p{L}+)\1\d\d(?!\d)/u.test(cell)) {
    return new UnclearCell(t('Give all four digits of the year.'));
  }
  return new UnclearCell(
    order
      ? t("This is no date, or it does not have the file's order of day and month.")
      : t('This is no date. Write it as 2024-03-01.'),
  );
}
