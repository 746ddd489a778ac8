import type { DbColumn } from '../introspection/catalog.js';
import type { Storage } from '../introspection/introspection.js';
import { shapeOf } from '../schema/column-sql.js';
import type { Stored } from '../schema/schema-dialect.js';

/** The PostgreSQL types that its driver gives as text, and takes as text. */
const POSTGRES_TEXT = /^(text|character|bpchar|name|citext|time(?!stamp)|inet|cidr|macaddr|money|bit)[^[]*$/;
const UNLIMITED_DECIMAL = { precision: 38, leastScale: 2 };

export function storageOf({ declared, choices }: DbColumn, values: Stored[]): Storage | string {
  const texts = values.map(String);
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
