import { joinDecimal, splitDecimal } from './decimal.js';
import type { Field } from './field.js';
import type { Locale } from './locale.js';

/** Text that is not a value of the field's kind. `reason` continues the label: "must be a number". */
export class Unreadable {
  constructor(readonly reason: string) {}
}

const DAY = /^(?!0000)\d{4}-\d\d-\d\d$/;
const INSTANT =
  /^([1-9]\d{3}-\d\d-\d\d)[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?(Z|[+-]\d\d:\d\d)?$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BOOLEANS = new Map([
  ['true', true],
  ['on', true],
  ['false', false],
]);

export function readText(text: string): string | Unreadable {
  // PostgreSQL cannot store NUL, and no database can store half of a surrogate pair.
  if (/[\0\p{Surrogate}]/u.test(text)) return new Unreadable('holds a character that cannot be stored');
  return text;
}

/** Browsers send every line break as CRLF, but count it as one character. */
export function withPlainLineBreaks(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export function readUuid(text: string): string | Unreadable {
  return UUID.test(text.trim()) ? text.trim().toLowerCase() : new Unreadable('must be a UUID');
}

export function readInteger(text: string): number | Unreadable {
  if (!/^[+-]?\d+$/.test(text.trim())) return new Unreadable('must be a whole number');
  const value = Number(text) + 0;
  return Number.isSafeInteger(value) ? value : new Unreadable('is too large');
}

export function readNumber(text: string): number | Unreadable {
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return new Unreadable('must be a number');
  const value = Number(text) + 0;
  return Number.isFinite(value) ? value : new Unreadable('is too large');
}

export function readDecimal(text: string, { precision = Infinity, scale }: Field): string | Unreadable {
  const parts = splitDecimal(text.trim());
  if (!parts) return new Unreadable('must be a number, such as 1234.5');
  const places = scale ?? parts.fraction.length;
  if (parts.fraction.length > places) {
    return new Unreadable(
      places ? `can have at most ${count(places, 'decimal place')}` : 'must be a whole number',
    );
  }
  if (parts.whole.length > precision - places) {
    return new Unreadable(`can have at most ${count(precision - places, 'digit')} before the point`);
  }
  return joinDecimal(parts, places);
}

export function readBoolean(text: string): boolean | Unreadable {
  return BOOLEANS.get(text.trim().toLowerCase()) ?? new Unreadable('must be true or false');
}

export function readDay(text: string): string | Unreadable {
  return isCalendarDay(text.trim()) ? text.trim() : new Unreadable('must be a date, such as 2024-03-01');
}

/** With an offset, that instant; without one, the wall clock in the app's time zone. */
export function readInstant(text: string, _field: Field, locale: Locale): Date | Unreadable {
  const unreadable = new Unreadable('must be a date and time, such as 2024-03-01T14:30');
  const [whole, day, offset] = INSTANT.exec(text.trim()) ?? [];
  if (!whole || !isCalendarDay(day)) return unreadable;
  const date = offset ? new Date(whole.replace(' ', 'T')) : locale.fromWallClock(whole);
  if (!date) return new Unreadable(`is a time that the clocks skip in ${locale.timeZone}`);
  return date.getUTCFullYear() <= 9999 ? date : unreadable;
}

export function readChoice(text: string, { choices }: Field): string | number | Unreadable {
  const choice = choices.find(({ value }) => String(value) === text);
  return choice?.value ?? new Unreadable(`must be one of: ${choices.map(({ value }) => value).join(', ')}`);
}

function isCalendarDay(text: string): boolean {
  return DAY.test(text) && new Date(`${text}T00:00:00Z`).toJSON()?.startsWith(text) === true;
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
