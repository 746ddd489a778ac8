import { DIGITS_IN_A_DOUBLE, joinDecimal, splitDecimal, type DecimalParts } from '../../model/decimal.js';
import type { Dialect, PerRow } from '../dialect.js';

/** A 64-bit sum has room for nine thousand million numbers of this length. */
const GROUP = 9;

/** SQLite adds fractions as doubles, and fails past 64 bits. So it counts in the last place, a group of digits at a time. */
export const exactSum: Dialect['exactSum'] = (column, { precision, scale }, perRow) => ({
  columns: groupsOf(column, precision, scale, perRow).map((group) => `CAST(SUM(${group}) AS text)`),
  read(sums) {
    const units = sums.reduceRight<bigint>(
      (higher, sum) => higher * 10n ** BigInt(GROUP) + BigInt(String(sum ?? 0)),
      0n,
    );
    return fromUnits(units, scale);
  },
});

/** Digits of one length compare as text. Those of negative values do so the other way round. */
export const extremeLongDecimal: Dialect['extremeLongDecimal'] = (column, end, { precision, scale }) => {
  const digits = `substr('${'0'.repeat(precision)}' || ${digitsOf(column, scale)}, ${-precision})`;
  return {
    columns: [
      `${end}(CASE WHEN ${column} NOT LIKE '-%' THEN ${digits} END)`,
      `${end === 'MIN' ? 'MAX' : 'MIN'}(CASE WHEN ${column} LIKE '-%' THEN '-' || ${digits} END)`,
    ],
    read([positive, negative]) {
      const units = end === 'MIN' ? (negative ?? positive) : (positive ?? negative);
      return units ? fromUnits(BigInt(units as string), scale) : null;
    },
  };
};

function fromUnits(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const text = `${units < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
  return joinDecimal(splitDecimal(text) as DecimalParts, scale);
}

/** The lowest first, each with the value's sign. */
function groupsOf(column: string, precision: number | undefined, scale: number, perRow: PerRow): string[] {
  if (precision === undefined || precision <= DIGITS_IN_A_DOUBLE) {
    const units = perRow(
      `CAST(${precision === undefined ? column : `round(${column} * 1e${scale})`} AS integer)`,
    );
    return [`${units} % ${10 ** GROUP}`, `${units} / ${10 ** GROUP}`];
  }
  const digits = perRow(digitsOf(column, scale));
  const sign = perRow(`CASE WHEN ${column} LIKE '-%' THEN -1 ELSE 1 END`);
  return Array.from(
    { length: Math.ceil(precision / GROUP) },
    (_, index) => `${sign} * CAST(substr(${digits}, ${-GROUP * (index + 1)}, ${GROUP}) AS integer)`,
  );
}

/** A long decimal in its last place, without its sign. */
function digitsOf(column: string, scale: number): string {
  // Purlin keeps a long decimal as text. A table of another program's may hold a number, or fewer places.
  const text = `ltrim(CASE typeof(${column}) WHEN 'real' THEN printf('%.${scale}f', ${column}) ELSE ${column} END, '+-')`;
  const point = `instr(${text} || '.', '.')`;
  const fraction = `substr(substr(${text}, ${point} + 1) || '${'0'.repeat(scale)}', 1, ${scale})`;
  return `substr(${text}, 1, ${point} - 1) || ${fraction}`;
}
