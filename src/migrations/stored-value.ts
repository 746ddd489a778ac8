import { isUtf8 } from 'node:buffer';
import { DIGITS_IN_A_DOUBLE, joinDecimal, normalizeDecimal, splitDecimal } from '../model/decimal.js';
import type { ColumnShape, DialectName } from './schema.js';

// A value changes type by way of its text, here and not in SQL, so that both databases give one answer.

export type Stored = string | number | Buffer;

/** Strict, because `007` or `+44` would not read the same as a number. */
const NUMERAL = /^(?!-0(\.0+)?$)-?(0|[1-9]\d*)(\.\d+)?$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const INSTANT = /^(?!0000)(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?)(Z|[+-]\d\d:\d\d)?)?$/;
const TRUTHS = new Map([
  ['true', '1'],
  ['false', '0'],
]);

/** The text of a value that was read from a column of the type `from`. Bytes that are not text have none. */
export function textOf(value: Stored, from: ColumnShape): string | undefined {
  if (Buffer.isBuffer(value)) return isUtf8(value) && !value.includes(0) ? value.toString() : undefined;
  const text = String(value);
  switch (from.type) {
    case 'number':
      return typeof value === 'number' || text.includes('e') ? digitsOf(Number(value)) : text;
    case 'decimal': {
      const digits =
        typeof value === 'number' ? digitsOf(Number(value.toPrecision(DIGITS_IN_A_DOUBLE))) : text;
      return String(normalizeDecimal(digits, from.scale ?? 0));
    }
    case 'boolean':
      return [...TRUTHS].find(([, digit]) => digit === text)?.[0] ?? text;
    case 'datetime':
      return instantIn(text) ?? text;
    default:
      return text;
  }
}

/** What to store for a value of the type `from` in a column of the type `to`, if it survives. */
export function convertedValue(
  value: Stored,
  from: ColumnShape,
  to: ColumnShape,
  dialect: DialectName,
): Stored | null | undefined {
  const text = textOf(value, from);
  if (text === undefined) return undefined;
  if (to.type === 'list' && from.type === 'integer') return `[${text}]`;
  if (from.type !== 'list' || to.type === 'list') return storedValue(text, to, dialect);
  const items = itemsIn(text);
  if (items?.length === 0) return to.nullable ? null : undefined;
  return items?.length === 1 && typeof items[0] !== 'object'
    ? storedValue(String(items[0]), to, dialect)
    : undefined;
}

/** What to store for `text` in a column of the type `to`, or undefined if it would be changed or cut. */
export function storedValue(text: string, to: ColumnShape, dialect: DialectName): Stored | undefined {
  const sqlite = dialect === 'sqlite';
  switch (to.type) {
    case 'text':
      return [...text].length <= (to.length ?? Infinity) ? text : undefined;
    case 'list':
      return itemsIn(text) ? text : JSON.stringify([text]);
    case 'uuid':
      return UUID.test(text) ? text : undefined;
    case 'binary':
      return sqlite ? Buffer.from(text) : `\\x${Buffer.from(text).toString('hex')}`;
    case 'date':
      return /^(.*)T00:00:00\.000Z$/.exec(instantIn(text) ?? '')?.[1];
    case 'datetime':
      // On SQLite, as TypeORM writes it.
      return sqlite ? instantIn(text)?.replace('T', ' ').replace('Z', '') : instantIn(text);
    default:
      return storedNumber(TRUTHS.get(text) ?? text, to, sqlite);
  }
}

function storedNumber(text: string, to: ColumnShape, sqlite: boolean): Stored | undefined {
  const number = Number(text);
  const digits = String(number) === text ? digitsOf(number) : text;
  const parts = NUMERAL.test(digits) ? splitDecimal(digits) : undefined;
  if (!parts) return undefined;
  if (to.type === 'decimal') {
    const { precision = 0, scale = 0 } = to;
    if (parts.whole.length > precision - scale || parts.fraction.length > scale) return undefined;
    return sqlite && precision <= DIGITS_IN_A_DOUBLE ? number : joinDecimal(parts, scale);
  }
  if (digitsOf(number) !== joinDecimal(parts, 0)) return undefined;
  if (to.type === 'number') return number;
  if (to.type === 'integer') return Number.isSafeInteger(number) ? number : undefined;
  if (number !== 0 && number !== 1) return undefined;
  return sqlite ? number : String(number === 1);
}

function itemsIn(text: string): unknown[] | undefined {
  try {
    const parsed: unknown = JSON.parse(text);
    return Array.isArray(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** A number without an exponent. */
function digitsOf(number: number): string {
  const match = /^(-?)(\d)\.?(\d*)e([+-]\d+)$/.exec(String(number));
  if (!match) return String(number);
  const [, sign, first, rest, exponent] = match;
  const shift = Number(exponent);
  return sign + (shift > 0 ? first + rest.padEnd(shift, '0') : `0.${'0'.repeat(-shift - 1)}${first}${rest}`);
}

/** In ISO 8601 and UTC, which is also the zone of a time that names none. */
function instantIn(text: string): string | undefined {
  const [, day, time = '00:00', zone = 'Z'] = INSTANT.exec(text) ?? [];
  // Date takes 30 February as a day in March.
  if (!day || !new Date(day).toJSON()?.startsWith(day)) return undefined;
  const instant = new Date(`${day}T${time}${zone}`).toJSON() ?? '';
  return INSTANT.test(instant) ? instant : undefined;
}
