// A spreadsheet takes a text such as 007, 4006381333931 or 1-2 for a number or a date, and saves that in its place.
import { invariantNumber } from '../locale/number-spelling.js';
import { entryOf } from '../support/memo.js';
import { monthsNamedIn } from './date-words.js';

const KEPT_DIGITS = 15;
/** It saves a number as it shows it, which in its plain format is this long at most. */
const SHOWN_CHARACTERS = 11;
const LONGEST = 60;
const NUMBER = /^[+-]?[\d.,]*\d(e[+-]?\d+)?$/i;
/** As a spreadsheet writes one: no plus, no zero in front, and none at the end of its fraction. */
const SAVED_NUMBER = /^-?(0|[1-9]\d*)([.,]\d*[1-9])?$/;
const ROUNDED = /^-?\d(?:[.,](\d+))?E[+-]\d{2,3}$/;
const DATE = /^(\d{1,4}([-/.]\d{1,4}){1,2}\.?|\p{L}{3,9}[-/. ]?\d{1,4}|\d\d?[-/. ]?\p{L}{3,9})$/u;
const SAVED_DATE =
  /^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d\d?(-|\. ?| )\p{L}{3,5}\.?([- ]\d\d)?|\p{L}{3,5}\.?[-. ]\d\d)$/u;
const TIME = /^(\d\d?):(\d\d?)(?::00)?( AM| PM)?$/;

/** Whether a cell is a long number of which a spreadsheet has saved only the first digits. */
export function isRounded(cell: string): boolean {
  return ROUNDED.test(cell) && /E\+0?[1-9]\d/.test(cell);
}

/** How many zeros a cell has past the digits that a spreadsheet keeps. Undefined when it has another digit there. */
export function zeroedDigitsIn(cell: string): number | undefined {
  if (cell.length <= KEPT_DIGITS || !/^[1-9]\d*$/.test(cell)) return 0;
  return /^0+$/.test(cell.slice(KEPT_DIGITS)) ? cell.length - KEPT_DIGITS : undefined;
}

/** Whether a spreadsheet could have made this cell of some other text. */
export function mayBeAltered(cell: string): boolean {
  return cell.length <= LONGEST && (SAVED_NUMBER.test(cell) || ROUNDED.test(cell) || SAVED_DATE.test(cell));
}

/** Whether a spreadsheet could have made `cell` of `text`, which differs from it. */
export function isLookAlike(cell: string, text: string): boolean {
  if (cell === text) return false;
  // It drops the quotes that kept the spaces around a text.
  if (cell === text.trim() || isWithLettersLost(cell, text)) return true;
  if (text.length > LONGEST || cell.length > LONGEST) return false;
  return (
    isNumberOf(cell, text) ||
    isDateOf(cell, text) ||
    isTimeOf(cell, text) ||
    (/^(true|false)$/i.test(text) && cell === text.toUpperCase())
  );
}

/** Whether `cell` is the stored number, less the digits that a spreadsheet does not keep or does not show. */
export function isShortOf(cell: string, stored: string): boolean {
  if (ROUNDED.test(cell) || significantDigitsOf(stored) > KEPT_DIGITS) {
    if (isNumberOf(cell, stored)) return true;
  }
  const places = /^-?\d+[.,](\d{1,20})$/.exec(cell)?.[1].length;
  const isFull = places !== undefined && cell.length >= SHOWN_CHARACTERS && stored.length > cell.length;
  return isFull && Number(stored).toFixed(places) === cell.replace(',', '.');
}

function isNumberOf(cell: string, text: string): boolean {
  const rounded = ROUNDED.exec(cell);
  if (!NUMBER.test(text) || !(rounded ?? SAVED_NUMBER.test(cell))) return false;
  const shown = Number(cell.replace(',', '.'));
  const isCut = rounded !== null || significantDigitsOf(cell) <= KEPT_DIGITS;
  return valuesOf(text).some((value) => {
    if (!rounded && significantDigitsOf(text) <= KEPT_DIGITS) return value === shown;
    const digits = rounded ? Math.min(KEPT_DIGITS, 1 + (rounded[1]?.length ?? 0)) : KEPT_DIGITS;
    const lastPlace = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
    // Some programs round, and others cut.
    return isCut && Math.abs(value - shown) <= lastPlace * (digits === KEPT_DIGITS ? 1.1 : 0.501);
  });
}

/** Some texts, kept so that those of which a cell could have been made are quick to find. */
export class LookAlikes {
  private readonly numbers = new Map<string, string[]>();
  private readonly dates = new Map<string, string[]>();
  private readonly rounded = new Map<string, string[]>();

  /** Whether a spreadsheet would take it for a number or a date, and might save it otherwise. */
  static isFragile(text: string): boolean {
    return (
      text.length <= LONGEST &&
      !/^(0|[1-9]\d{0,10})$/.test(text) &&
      (NUMBER.test(text) || (DATE.test(text) && datePartsOf(text).length > 1))
    );
  }

  add(text: string): void {
    if (!LookAlikes.isFragile(text)) return;
    const enter = (index: Map<string, string[]>, signature: string): unknown =>
      entryOf(index, signature, (): string[] => []).push(text);
    if (NUMBER.test(text))
      for (const signature of new Set(valuesOf(text).map(signatureOf))) enter(this.numbers, signature);
    if (DATE.test(text)) enter(this.dates, String(datePartsOf(text)));
  }

  /** All that it holds. */
  get texts(): string[] {
    return [...new Set([...this.numbers.values(), ...this.dates.values()].flat())];
  }

  of(cell: string): string[] {
    const among = (texts: readonly string[]): string[] =>
      [...new Set(texts)].filter((text) => isLookAlike(cell, text));
    if (ROUNDED.test(cell))
      return entryOf(this.rounded, cell, () => among([...this.numbers.values()].flat()));
    if (!SAVED_DATE.test(cell))
      return among(this.numbers.get(signatureOf(Number(cell.replace(',', '.')))) ?? []);
    const parts = datePartsOf(cell);
    const subsets = [parts, ...parts.map((_part, at) => parts.toSpliced(at, 1))];
    return among(subsets.flatMap((subset) => this.dates.get(String(subset)) ?? []));
  }
}

function signatureOf(value: number): string {
  return value.toExponential(KEPT_DIGITS + 1).replace(/(?<=\.\d{11})\d+/, '');
}

function valuesOf(text: string): number[] {
  return (['.', ','] as const).flatMap((mark) => invariantNumber(text, mark) ?? []).map(Number);
}

function significantDigitsOf(number: string): number {
  return number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length;
}

function isDateOf(cell: string, text: string): boolean {
  const shapeOf = (date: string): string => date.replace(/\d/g, '0').replace(/\p{L}/gu, 'a');
  // Someone who changes a text keeps its shape.
  if (!SAVED_DATE.test(cell) || !DATE.test(text) || shapeOf(cell) === shapeOf(text)) return false;
  const [shown, parts] = [datePartsOf(cell), datePartsOf(text)];
  // The year of 1-2 is added, and that of 2024-03-01 may be left out.
  const [fewer, more] = parts.length <= shown.length ? [parts, shown] : [shown, parts];
  return fewer.length > 1 && fewer.every((part) => more.includes(part) && more.splice(more.indexOf(part), 1));
}

/** In order of size, with a month's name as its number and two digits of a year. None, if a word is no month. */
function datePartsOf(text: string): number[] {
  const months = /\p{L}/u.test(text) ? monthsNamedIn(text, 'en-US').filter(Boolean).slice(0, 1) : undefined;
  if (months?.length === 0) return [];
  const numbers = (text.match(/\d+/g) ?? []).map((part) => Number(part) % 100);
  return [...numbers, ...(months ?? [])].sort((one, other) => one - other);
}

function isTimeOf(cell: string, text: string): boolean {
  const [shown, stored] = [cell, text].map((time) => TIME.exec(time));
  if (!shown || !stored) return false;
  const hour = shown[3] ? (Number(shown[1]) % 12) + (shown[3] === ' PM' ? 12 : 0) : Number(shown[1]);
  return !stored[3] && hour === Number(stored[1]) && Number(shown[2]) === Number(stored[2]);
}

/** A file in a code page has a question mark for each letter that the page lacks, and perhaps a plain letter for some. */
function isWithLettersLost(cell: string, text: string): boolean {
  if (cell.length !== text.length || !cell.includes('?')) return false;
  return text.split('').every((letter, at) => letter === cell[at] || (letter > '~' && cell[at] <= '~'));
}
