import { PurlinError } from '../../src/support/errors.js';

const DIGITS = 14;

/** The time in UTC as `20240301093000`, or as much later as it takes to sort after every one of `names`. */
export function nextTimestamp(names: readonly string[], now = new Date()): string {
  const stamp = now.toISOString().replace(/\D/g, '').slice(0, DIGITS);
  const last = names.toSorted().at(-1) ?? '';
  const digits = /^\d*/.exec(last)?.[0] ?? '';
  // Names sort as text, where `9-seed` comes after `20240301093000-create-product`.
  const floor = digits.padEnd(DIGITS, last.charAt(digits.length) > '9' ? '9' : '0');
  if (stamp > floor) return stamp;
  const next = String(BigInt(floor) + 1n).padStart(floor.length, '0');
  if (next > last) return next;
  throw new PurlinError(`No name can sort after migrations/${last}.ts. Start its name with a timestamp.`);
}
