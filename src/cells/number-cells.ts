import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Locale } from '../locale/locale.js';
import { invariantNumber, withPlainDigits, type DecimalMark } from '../locale/number-spelling.js';
import { t } from '../support/translate.js';
import { UnclearCell, type CellReader } from './unclear-cell.js';

const MARKS = ['.', ','] as const;
const CURRENCY = /^([+-]?) ?\p{Sc} ?| ?\p{Sc}$/u;
const LARGEST_EXPONENT = 1000;

/** The decimal mark that a cell proves: `12,5` does, but `12` and `1,234` do not. */
export function markShownBy(cell: string): DecimalMark | undefined {
  if (!/[^\d-]/.test(cell)) return undefined;
  const text = bare(cell);
  const fitting = MARKS.filter((mark) => invariantNumber(text, mark) !== undefined);
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** The mark to expect where no cell proves one. An export always has this one. */
export function usualMark(delimiter: string, { decimalMark }: Locale): DecimalMark | undefined {
  if (delimiter === ',') return '.';
  return delimiter === ';' && decimalMark === '.' ? undefined : decimalMark;
}

export interface NumberStyle {
  /** Chosen by the user, or proved by other cells. */
  known?: DecimalMark;
  usual?: DecimalMark;
  /** The user's choice holds even for a cell that could only be read in the other way. */
  isChosen: boolean;
}

/** A cell as a number input would post it. What is no number at all is left for the form to refuse. */
export function numberText(cell: string, field: Field, style: NumberStyle): string | UnclearCell {
  if (/^-?\d+$/.test(cell)) return cell;
  const text = bare(cell);
  const [point, comma] = MARKS.map((mark) => invariantNumber(text, mark));
  if (point === undefined && comma === undefined) return cell;
  const isTwofold = point !== undefined && comma !== undefined && point !== comma;
  const mark = isTwofold ? markFor(text, field, style) : style.isChosen ? style.known : undefined;
  if (isTwofold && !mark) {
    return new UnclearCell(
      t("This could be {one} or {other}. Choose the file's decimal mark.", { one: point, other: comma }),
    );
  }
  const number = mark ? invariantNumber(text, mark) : (point ?? comma);
  if (number === undefined) return new UnclearCell(t('This does not have the decimal mark that you chose.'));
  if (kinds[field.kind].cell === 'float') return number;
  // A spreadsheet shows a long number as 1.23457E+11, and saves only what it shows.
  if (/^-?\d(\.\d{1,5})?E\+(1[1-9]|[2-9]\d)$/.test(number)) {
    return new UnclearCell(
      t('This has been rounded by a spreadsheet. Format the column to show every digit.'),
    );
  }
  const plain = withoutExponent(number);
  return kinds[field.kind].cell === 'whole' ? plain.replace(/\.0*$/, '') : plain;
}

/** A currency sign is dropped, which is safe only while the whole column has the same one. */
export function inOneCurrency(read: CellReader): CellReader {
  let first: string | undefined;
  return (cell) => {
    const sign = /\p{Sc}/u.exec(cell)?.[0];
    first ??= sign;
    if (!sign || sign === first) return read(cell);
    return new UnclearCell(
      t('This is in {other}, but a row above is in {one}.', { one: first, other: sign }),
    );
  };
}

function markFor(text: string, { kind }: Field, { known, usual }: NumberStyle): DecimalMark | undefined {
  if (known || !usual) return known;
  // Taking a mark for a thousands separator makes a number a thousand times larger: that needs more than habit.
  return text.includes(usual) || kinds[kind].cell === 'whole' ? usual : undefined;
}

/** Without a currency sign, and with an accountant's `(12.50)` or `12.50-` as `-12.50`. */
function bare(cell: string): string {
  const signed = withPlainDigits(cell).replace(/^\(([^+-]+)\)$|^([^+-]+)-$/, '-$1$2');
  return signed.replace(CURRENCY, '$1');
}

function withoutExponent(number: string): string {
  const [, sign, whole, fraction = '', exponent] =
    /^([+-]?)(\d*)(?:\.(\d*))?e([+-]?\d+)$/i.exec(number) ?? [];
  if (exponent === undefined || Math.abs(Number(exponent)) > LARGEST_EXPONENT) return number;
  const point = whole.length + Number(exponent);
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0');
  const at = Math.max(0, point);
  return `${sign}${digits.slice(0, at) || '0'}.${digits.slice(at) || '0'}`;
}
