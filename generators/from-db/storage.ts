import { snakeCase } from 'change-case';
import { shapeOf } from '../../src/databases/schema/column-sql.js';
import type { ColumnShape, ColumnType, DialectName } from '../../src/migrations/schema.js';
import type { Stored } from '../../src/databases/schema/schema-dialect.js';
import { DIGITS_IN_A_DOUBLE } from '../../src/model/decimal.js';
import type { DbColumn } from './catalog.js';
import { constantIn } from './checks.js';
import type { Sample } from './sample.js';

/** How a property reads and writes a column. */
export interface Storage extends Pick<ColumnShape, 'type' | 'length' | 'precision' | 'scale'> {
  multiline?: boolean;
  choices?: (string | number)[];
  /** For a boolean in a column of another type: false, then true. */
  storedAs?: [string, string];
  /** Why it is not what the declared type suggests. */
  remark?: string;
}

const FLAGS: [string, string][] = [
  ['0', '1'],
  ['N', 'Y'],
  ['n', 'y'],
  ['f', 't'],
  ['F', 'T'],
  ['no', 'yes'],
  ['No', 'Yes'],
  ['false', 'true'],
  ['False', 'True'],
];
const FLAG_NAME = /^(is|has|can)_|(^|_)(active|enabled|disabled|deleted|archived|visible|flag)$/;
/** The PostgreSQL types that its driver gives as text, and takes as text. */
const POSTGRES_TEXT = /^(text|character|bpchar|name|citext|time(?!stamp)|inet|cidr|macaddr|money|bit)[^[]*$/;
const UNLIMITED_DECIMAL = { precision: 38, leastScale: 2 };
const DAY = /^\d{4}-\d\d-\d\d$/;
const INSTANT = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** The storage that can hold every value seen; or the reason why none can. */
export function storageOf(column: DbColumn, sample: Sample, dialect: DialectName): Storage | string {
  const values = sample.filter((value) => value !== null);
  const storage = dialect === 'sqlite' ? onSqlite(column, values) : onPostgres(column, values.map(String));
  if (typeof storage === 'string' || (storage.type !== 'text' && storage.type !== 'integer')) return storage;

  const storedAs = flagsOf(column, storage.type, values);
  if (storedAs) {
    return { type: 'boolean', storedAs, remark: `holds only ${storedAs.join(' and ')}, so it is a boolean` };
  }
  const wanted = storage.type === 'text' ? 'string' : 'number';
  const { choices } = column;
  if (choices?.every((choice) => typeof choice === wanted)) return { type: storage.type, choices };
  return { ...storage, multiline: values.some((value) => /[\r\n]/.test(String(value))) || undefined };
}

function flagsOf(column: DbColumn, type: ColumnType, values: Stored[]): [string, string] | undefined {
  const fallback = constantIn(column.fallback ?? '') ?? [];
  const seen = [...(column.choices ?? values), fallback].flat().map(String);
  const pair = FLAGS.find((flags) => seen.every((value) => flags.includes(value)));
  if (!pair || column.filled) return undefined;
  const hasBoth = pair.every((flag) => seen.includes(flag));
  if (type === 'text' || column.choices) return hasBoth ? pair : undefined;
  // A quantity may well have been 0 or 1 so far.
  return FLAG_NAME.test(snakeCase(column.name)) || /^(bit|tinyint\(1\))$/i.test(column.declared)
    ? pair
    : undefined;
}

function onPostgres({ declared, choices }: DbColumn, texts: string[]): Storage | string {
  if (choices && !/int/.test(declared)) return { type: 'text' };
  if (POSTGRES_TEXT.test(declared)) return { type: 'text', length: shapeOf(declared).length };
  const shape = shapeOf(declared);
  if (shape.type === 'text' || declared.endsWith(']')) return `has the type ${declared}`;
  if (declared === 'numeric') {
    const scales = texts.map((text) => text.split('.')[1]?.length ?? 0);
    const scale = scales.reduce((most, next) => Math.max(most, next), UNLIMITED_DECIMAL.leastScale);
    return { type: 'decimal', precision: Math.max(UNLIMITED_DECIMAL.precision, scale * 2), scale };
  }
  if (shape.type === 'integer' && !texts.every((text) => Number.isSafeInteger(Number(text)))) {
    const remark = 'holds integers too large for a number, so it is a decimal';
    return { type: 'decimal', precision: 19, scale: 0, remark };
  }
  if (shape.type === 'datetime' && texts.some((text) => /infinity/.test(text))) return 'holds infinite times';
  return shape;
}

function onSqlite({ declared }: DbColumn, values: Stored[]): Storage | string {
  const shape = shapeOf(declared.toLowerCase());
  // Beyond that, SQLite would not give back the digits that were typed.
  if (shape.precision)
    shape.precision = Math.max(Math.min(shape.precision, DIGITS_IN_A_DOUBLE), shape.scale ?? 0);
  if (
    values.some((value) => Number.isInteger(value) && !Number.isSafeInteger(value)) &&
    shape.type !== 'number'
  ) {
    return 'holds integers too large to be read exactly';
  }
  const isText = /char|clob|text/i.test(declared);
  const isUntyped = shape.type === 'text' && !isText;
  const guesses: ColumnType[] = isText ? ['text'] : ['integer', 'number', 'date', 'datetime', 'text'];
  const candidates: Storage[] = [
    ...(isUntyped && values.length > 0 ? [] : [shape]),
    ...[...guesses, 'binary' as const].map((type) => ({ type })),
  ];
  const storage = candidates.find((candidate) => values.every((value) => fits(value, candidate)));
  if (!storage) return 'holds both bytes and other values';
  if (storage === shape || isUntyped) return storage;
  const readAs = storage.type === shape.type ? 'text of any length' : storage.type;
  return { ...storage, remark: `holds values that are no ${declared}, so it is read as ${readAs}` };
}

function fits(value: Stored, { type, length = Infinity, precision = 0, scale = 0 }: Storage): boolean {
  if (Buffer.isBuffer(value) || type === 'binary') return Buffer.isBuffer(value) && type === 'binary';
  if (type === 'text') return [...String(value)].length <= length;
  if (typeof value === 'number') {
    if (type === 'decimal')
      return Number(value.toFixed(scale)) === value && Math.abs(value) < 10 ** (precision - scale);
    if (type === 'boolean') return value === 0 || value === 1;
    return type === 'number' || (type === 'integer' && Number.isInteger(value));
  }
  if (type === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(value);
  const spelling = type === 'date' ? DAY : type === 'datetime' ? INSTANT : undefined;
  return Boolean(spelling?.test(value)) && !Number.isNaN(Date.parse(value.replace(' ', 'T')));
}
