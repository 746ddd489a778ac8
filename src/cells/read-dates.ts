import type { DateOrder, SpelledDate } from '../locale/date-spelling.js';
import type { Locale } from '../locale/locale.js';
import { withPlainDigits } from '../locale/number-spelling.js';
import { memo } from '../support/memo.js';
import { monthsNamedIn } from './date-words.js';

const LONGEST = 80;
const CLOCK =
  /(?:T|,? (?:(?:at|um|à|a las|às|alle|om|kl\.|-) )?)(오전|오후|上午|下午|午前|午後)? ?(\d\d?:\d\d.*?)(?: ?(?:Uhr|uur|h))?$/;
const AFTERNOON = /[후下後]/;
const IDEOGRAPHIC = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]\D*$/;
const ROMAN_MONTHS = 'I II III IV V VI VII VIII IX X XI XII'.split(' ');
const SHORT = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d?)$/;

/** The year comes first only in question where it has two digits. */
export type CellOrder = DateOrder | 'ymd';

export interface CellDate extends SpelledDate {
  /** The cell gives two digits of the year, and `day` has them as 20xx. */
  hasShortYear?: boolean;
}

/** What a cell can mean, in that order, in any of a spreadsheet's formats. Several, for a month that languages disagree on. */
export function datesIn(cell: string, order: CellOrder, locale: Locale): CellDate[] {
  const usual = inUsualForm(cell, order, locale);
  if (usual || cell.length > LONGEST) return usual ? [usual] : [];
  const text = withPlainDigits(cell);
  const clock = CLOCK.exec(text);
  const half = clock?.[1] ? (AFTERNOON.test(clock[1]) ? ' PM' : ' AM') : '';
  const time = clock ? ` ${clock[2]}${half}` : '';
  return partsOf(text.slice(0, clock?.index), order, locale).flatMap(([year, month, day]) => {
    const hasShortYear = year.length === 2;
    const date = locale.dates.read(`${hasShortYear ? '20' : ''}${year}-${month}-${day}${time}`, 'dmy');
    return date ? { ...date, hasShortYear } : [];
  });
}

function inUsualForm(cell: string, order: CellOrder, { dates }: Locale): SpelledDate | undefined {
  if (order !== 'ymd') return dates.read(cell, order);
  const date = dates.read(cell, 'dmy');
  return date?.day === dates.read(cell, 'mdy')?.day ? date : undefined;
}

/** Year, month and day. */
function partsOf(text: string, order: CellOrder, locale: Locale): string[][] {
  const ideographic = IDEOGRAPHIC.exec(text);
  if (ideographic) return [ideographic.slice(1)];
  const roman = ROMAN_MONTHS.indexOf(/^\d+[-. ]+([IVX]+)[-. ]+\d+$/.exec(text)?.[1] ?? '') + 1;
  const months = !roman && /\p{L}/u.test(text) ? monthsNamedIn(text, locale.tag) : [roman];
  return months.flatMap((month) => {
    if (month === 0) return inFigures(text.replace(/^\D+|\D+$/g, ''), order, locale);
    const [first, last, more] = text.match(/\d+/g) ?? [];
    if (!first || !last || more) return [];
    const isYearFirst = first.length > 2 || (order === 'ymd' && last.length <= 2 && !locale.dateOrder);
    return [isYearFirst ? [first, String(month), last] : [last, String(month), first]];
  });
}

function inFigures(text: string, order: CellOrder, locale: Locale): string[][] {
  const [, first, mark, second, last] = SHORT.exec(text) ?? [];
  if (!first) {
    const date = inUsualForm(text, order, locale);
    return date ? [date.day.split('-')] : [];
  }
  if (order === 'ymd') return [[first, second, last]];
  // Nobody who writes dots puts the month first.
  return [order === 'dmy' || mark === '.' ? [last, second, first] : [last, first, second]];
}

/** The orders that are in question for a cell. `24-03-15` may have its year first, but `24/03/15` only where that is the custom. */
export function ordersFor(cell: string, locale: Locale): CellOrder[] {
  const mayLead = !locale.dateOrder || (/^\d\d-\d\d-\d\d(?!\d)/.test(cell) && !writesDashes(locale));
  return mayLead ? ['dmy', 'mdy', 'ymd'] : ['dmy', 'mdy'];
}

const writesDashes = memo(({ tag }: Locale) => new Intl.DateTimeFormat(tag).format(0).includes('-'));
