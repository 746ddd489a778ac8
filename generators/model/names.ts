import { createHash } from 'node:crypto';
import { snakeCase, split } from 'change-case';
import pluralize from 'pluralize';
import { databases } from '../../src/databases/databases.js';

/** PostgreSQL cuts longer names, and two that start alike would then be one. */
const MOST_BYTES = 63;
const HASH_LENGTH = 8;

const reserved = Object.values(databases).map(({ schema }) => schema.reserved);
const RESERVED_PREFIXES = ['purlin_', ...reserved.flatMap(({ tablePrefixes }) => tablePrefixes)];
export const SYSTEM_COLUMNS = reserved.flatMap(({ columns }) => columns);

/** Only the last word changes: `SalesPerson` gives `SalesPeople`, and `SKU` gives `Skus`. */
export function pluralOf(name: string): string {
  const last = split(name).at(-1) ?? name;
  return name.slice(0, name.lastIndexOf(last)) + last.charAt(0) + pluralize(last.toLowerCase()).slice(1);
}

/** A name for a table or a column that every database keeps whole, and that is not among `taken`. */
export function sqlName(wanted: string, taken: ReadonlySet<string>): string {
  const base = snakeCase(wanted) || 'value';
  for (let count = 1; ; count++) {
    const name = shorten(count === 1 ? base : `${base}_${count}`);
    if (!taken.has(name)) return name;
  }
}

/** The area comes first where the plain name is another table's, or is kept for a database's own use. */
export function tableNameFor(model: string, area: string, taken: ReadonlySet<string>): string {
  const plain = sqlName(pluralOf(model), new Set());
  const isFree = !taken.has(plain) && !RESERVED_PREFIXES.some((prefix) => plain.startsWith(prefix));
  return isFree ? plain : sqlName(`${area}_${plain}`, taken);
}

function shorten(name: string): string {
  if (Buffer.byteLength(name) <= MOST_BYTES) return name;
  const kept = [...name];
  while (Buffer.byteLength(kept.join('')) >= MOST_BYTES - HASH_LENGTH) kept.pop();
  return `${kept.join('')}_${createHash('sha256').update(name).digest('hex').slice(0, HASH_LENGTH)}`;
}
