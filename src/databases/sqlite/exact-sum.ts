import { DIGITS_IN_A_DOUBLE, joinDecimal, splitDecimal, type DecimalParts } from '../../model/decimal.js';
import type { Dialect } from '../dialect.js';

/** A 64-bit sum has room for nine thousand million numbers of this length. */
const GROUP = 9;

/** SQLite adds fractions as doubles, and fails past 64 bits. So it counts in the last place, a group of digits at a time. */
export const exactSum: Dialect['exactSum'] = (column, { precision, scale }) => ({
  columns: groupsOf(column, precision, scale).map((group) => `CAST(SUM(${group}) AS text)`),
  read(sums) {
    const units = sums.reduceRight<bigint>(
      (higher, sum) => higher * 10n ** BigInt(GROUP) + BigInt(String(sum ?? 0)),
      0n,
    );
    const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
    const point = digits.length - scale;
    const text = `${units < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
    return joinDecimal(splitDecimal(text) as DecimalParts, scale);
  },
});

/** The lowest first, each with the value's sign. */
function groupsOf(column: string, precision: number | undefined, scale: number): string[] {
  if (precision === undefined || precision <= DIGITS_IN_A_DOUBLE) {
    const units = `CAST(${precision === undefined ? column : `round(${column} * 1e${scale})`} AS integer)`;
    return [`${units} % ${10 ** GROUP}`, `${units} / ${10 ** GROUP}`];
  }
  // Purlin keeps a long decimal as text. A table of another program's may hold a number, or fewer places.
  const text = `ltrim(CASE typeof(${column}) WHEN 'real' THEN printf('%.${scale}f', ${column}) ELSE ${column} END, '+-')`;
  const point = `instr(${text} || '.', '.')`;
  const fraction = `substr(substr(${text}, ${point} + 1) || '${'0'.repeat(scale)}', 1, ${scale})`;
  const digits = `substr(${text}, 1, ${point} - 1) || ${fraction}`;
  const sign = `CASE WHEN ${column} LIKE '-%' THEN -1 ELSE 1 END`;
  return Array.from(
    { length: Math.ceil(precision / GROUP) },
    (_, index) => `${sign} * CAST(substr(${digits}, ${-GROUP * (index + 1)}, ${GROUP}) AS integer)`,
  );
}
