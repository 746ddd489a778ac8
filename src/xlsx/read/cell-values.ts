import Big from 'big.js';
import type { TypedCell } from '../../cells/typed-cell.js';
import { DIGITS_IN_A_DOUBLE } from '../../model/decimal.js';
import { t } from '../../support/translate.js';
import { dateOfSerial, type DateSystem } from '../serial-dates.js';
import type { CellFormat } from './formats.js';

export interface CellValue {
  /** What a text field gets. */
  text: string;
  typed?: TypedCell;
}

export function errorValue(text: string, message: string): CellValue {
  return { text, typed: { type: 'error', message } };
}

export function booleanValue(isTrue: boolean): CellValue {
  const value = isTrue ? 'true' : 'false';
  return { text: value, typed: { type: 'boolean', value } };
}

/** A cell that holds its date as ISO text. One with a zone, or a time alone, is read as any text is. */
export function isoDateValue(iso: string): CellValue {
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+))?$/.exec(iso) ?? [];
  if (!day) return { text: iso };
  const clock = time.slice(0, 12).replace(/\.0*$/, '');
  return dateValue(/[1-9]/.test(clock) ? `${day} ${clock}` : day);
}

/** Dates, times and percentages are numbers too, and only their formats tell them apart. */
export function numberValue(number: number, format: CellFormat, dates: DateSystem): CellValue {
  const { shows, mask, places } = format;
  if (shows === 'duration' || (shows === 'time' && Math.abs(number) < 1)) return { text: clockOf(number) };
  const value = digitsOf(number);
  if (shows === 'date' || shows === 'time') {
    const date = dateOfSerial(number, dates);
    if (date) return dateValue(date);
    return errorValue(
      value,
      t('This cell is formatted as a date, but holds none that is certain. Write it as text: 1900-01-31.'),
    );
  }
  const typed: TypedCell = { type: 'number', value, isPercent: shows === 'percent', stored: number };
  if (typed.isPercent) return { text: `${new Big(value).times(100).toFixed()}%`, typed };
  if (mask && /^\d+$/.test(value)) return { text: masked(value, mask), typed };
  const isPadded = places !== undefined && (value.split('.')[1] ?? '').length < places;
  return { text: isPadded ? new Big(value).toFixed(places) : value, typed };
}

function dateValue(value: string): CellValue {
  return { text: value, typed: { type: 'date', value } };
}

/** `0.30000000000000004` is noise, but the sixteenth digit of `12345678901234.56` is not. */
function digitsOf(number: number): string {
  const shortest = String(number);
  if (/^-?\d+(\.\d{1,3})?$/.test(shortest) && Math.abs(number) <= Number.MAX_SAFE_INTEGER) return shortest;
  return new Big(number.toPrecision(DIGITS_IN_A_DOUBLE)).toFixed();
}

/** Digits fill the mask from the right, and its first place takes all that are left. */
function masked(digits: string, mask: readonly string[]): string {
  const first = mask.findIndex((token) => !token.startsWith('\\'));
  let rest = digits;
  return mask.reduceRight((text, token, index) => {
    if (token.startsWith('\\')) return token.slice(1) + text;
    const taken = index === first ? rest : rest.slice(-1);
    rest = rest.slice(0, -1);
    return (taken || (token === '0' ? '0' : '')) + text;
  }, '');
}

function clockOf(days: number): string {
  const seconds = Math.round(Math.abs(days) * 86_400);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => String(part).padStart(2, '0')).join(':');
  return (days < 0 ? '-' : '') + clock.replace(/:00$/, '');
}
