import { withPlainDigits } from './number-spelling.js';

export type DateOrder = 'dmy' | 'mdy';

/** A date, and perhaps a time, in ISO 8601's spelling. */
export interface SpelledDate {
  day: string;
  time?: string;
  offset?: string;
}

const LONGEST = 80;
const TIME =
  /(?:T|,? (?:at )?)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?[0-5]\d)?)?$/i;
const YEAR_FIRST = /^(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})\.?$/;

/** Reads dates as people write them: in figures, or with a month's name in English or in one other language. */
export class DateSpelling {
  private readonly months = new Map<string, number>();
  /** Words that the language puts between the parts, such as the Spanish "de". */
  private readonly fillers = new Set(['st', 'nd', 'rd', 'th', 'of']);

  constructor(tag: string) {
    for (const language of ['en-US', 'en-GB', tag]) {
      for (const month of ['short', 'long'] as const) {
        this.learn(language, { month });
        this.learn(language, { month, day: 'numeric', year: 'numeric' });
      }
    }
  }

  /** Undefined when the text is no date, or no real one, with day and month in that order. */
  read(typed: string, order: DateOrder): SpelledDate | undefined {
    if (typed.length > LONGEST) return undefined;
    const text = withPlainDigits(typed);
    const clock = TIME.exec(text);
    const parts = this.partsOf(text.slice(0, clock?.index), order);
    const day = parts?.map((part) => part.padStart(2, '0')).join('-');
    if (!day || !isCalendarDay(day)) return undefined;
    if (!clock) return { day };
    const time = timeOf(clock);
    return time ? { day, time, offset: offsetOf(clock[6]) } : undefined;
  }

  /** Year, month and day. */
  private partsOf(text: string, order: DateOrder): string[] | undefined {
    const yearFirst = YEAR_FIRST.exec(text);
    if (yearFirst) return yearFirst.slice(1).filter(Boolean);
    const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? [];
    // Nobody who writes dots puts the month first.
    if (year) return order === 'dmy' || mark === '.' ? [year, second, first] : [year, first, second];

    const words = wordsOf(text).filter((word) => !this.fillers.has(word));
    const numbers = (text.match(/\d+/g) ?? []).sort((one, other) => other.length - one.length);
    const month = this.months.get(words.join(' '));
    return month && numbers.length === 2 ? [numbers[0], String(month), numbers[1]] : undefined;
  }

  private learn(language: string, options: Intl.DateTimeFormatOptions): void {
    const format = new Intl.DateTimeFormat(language, { ...options, calendar: 'gregory', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      for (const { type, value } of format.formatToParts(Date.UTC(2024, month - 1))) {
        if (type === 'literal') wordsOf(value).forEach((word) => this.fillers.add(word));
        if (type !== 'month' || /\p{Nd}/u.test(value)) continue;
        const name = wordsOf(value).filter((word) => !this.fillers.has(word));
        this.months.set(name.join(' '), month);
      }
    }
  }
}

export function isCalendarDay(text: string): boolean {
  // JavaScript reads 30 February as a day in March.
  return /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && new Date(text).getUTCDate() === Number(text.slice(-2));
}

function wordsOf(text: string): string[] {
  const folded = text.normalize('NFC').toLowerCase();
  return folded.match(/[\p{L}\p{M}]+/gu) ?? [];
}

function timeOf([, hours, minutes, seconds = '00', fraction, half]: RegExpExecArray): string | undefined {
  if (Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return `${String(hour).padStart(2, '0')}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}`;
}

function offsetOf(text: string | undefined): string | undefined {
  const [, hours, minutes = '00'] = /([+-]\d\d):?(\d\d)?/.exec(text ?? '') ?? [];
  return hours ? `${hours}:${minutes}` : text && 'Z';
}
