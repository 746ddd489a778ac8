import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import type { Locale } from '../locale/locale.js';
import { invariantNumber, type DecimalMark } from '../locale/number-spelling.js';
import { t } from '../support/translate.js';
import { amountIn, type Amount } from './amounts.js';
import { zeroedDigitsIn } from './look-alikes.js';
import type { TypedCell } from './typed-cell.js';
import { UnclearCell, type CellReader } from './unclear-cell.js';

const MARKS = ['.', ','] as const;
const LARGEST_EXPONENT = 1000;

/** The decimal mark that a cell proves: `12,5` does, but `12` and `1,234` do not. */
export function markShownBy(cell: string): DecimalMark | undefined {
  if (!/[^\d-]/.test(cell)) return undefined;
  const { figures } = amountIn(cell);
  const fitting = MARKS.filter((mark) => invariantNumber(figures, mark) !== undefined);
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** The mark to expect where no cell proves one: the locale's, unless a spreadsheet there would use another delimiter. */
export function usualMark(delimiter: string, { decimalMark }: Locale): DecimalMark | undefined {
  return delimiter === (decimalMark === ',' ? ',' : ';') ? undefined : decimalMark;
}

/** Whether a cell is in a format that shows zero as a dash. */
export function isAccounting(cell: string): boolean {
  return cell.endsWith(')') || amountIn(cell).currency !== undefined;
}

export interface NumberStyle {
  /** Chosen by the user, or proved by other cells. */
  known?: DecimalMark;
  usual?: DecimalMark;
  /** The user's choice holds even for a cell that could only be read in the other way. */
  isChosen: boolean;
  /** Other cells show that a dash is zero, and not a missing value. */
  isAccounting?: boolean;
}

/** A cell as a number input would post it. What is no number at all is left for the form to refuse. */
export function numberText(cell: string, field: Field, style: NumberStyle): string | UnclearCell {
  if (/^-?\d+$/.test(cell)) return cell;
  const amount = amountIn(cell);
  if (amount.figures === '-') {
    if (amount.currency ?? (field.required || style.isAccounting)) return '0';
    return new UnclearCell(t('A dash could be zero, or no value. Write 0, or leave the cell blank.'));
  }
  const [point, comma] = MARKS.map((mark) => invariantNumber(amount.figures, mark));
  if (point === undefined && comma === undefined) return cell;
  const isTwofold = point !== undefined && comma !== undefined && point !== comma;
  const mark = isTwofold ? markFor(amount, field, style) : style.isChosen ? style.known : undefined;
  if (isTwofold && !mark) {
    return new UnclearCell(
      t("This could be {one} or {other}. Choose the file's decimal mark.", { one: point, other: comma }),
    );
  }
  const number = mark ? invariantNumber(amount.figures, mark) : (point ?? comma);
  if (number === undefined) return new UnclearCell(t('This does not have the decimal mark that you chose.'));
  // A spreadsheet shows a long number as 1.23457E+11, and saves only what it shows.
  if (kinds[field.kind].cell !== 'float' && /^-?\d(\.\d{1,5})?E\+0?(1[1-9]|[2-9]\d)$/.test(number)) {
    return new UnclearCell(
      t('This has been rounded by a spreadsheet. Format the column to show every digit.'),
    );
  }
  if (!amount.isPercent) return asPosted(number, field);
  const fraction = shifted(number, -2);
  if (field.format?.as === 'percent') return asPosted(field.format.fraction ? fraction : number, field);
  return new UnclearCell(
    t('This could be {one} or {other}. Write it without the percent sign.', { one: number, other: fraction }),
  );
}

/** The same, for a workbook's number. */
export function typedNumberText(
  { value, isPercent, stored }: TypedCell & { type: 'number' },
  field: Field,
): string | UnclearCell {
  const inHundredths = isPercent && field.format?.as === 'percent' && !field.format.fraction;
  const number = inHundredths ? shifted(value, 2) : value;
  if (kinds[field.kind].cell === 'float') return inHundredths ? number : String(stored);
  if (zeroedDigitsIn(value.replace('-', ''))) {
    return new UnclearCell(
      t('A spreadsheet keeps only 15 digits of a number. Format the column as text, and enter it again.'),
    );
  }
  return asPosted(withoutNoise(number, field.scale ?? 0), field);
}

/** A spreadsheet makes 0.0999999999999943 of 100.1 - 100. Real digits past the scale are left for the form to refuse. */
function withoutNoise(number: string, scale: number): string {
  if (scale > 6 || (number.split('.')[1] ?? '').length < 10) return number;
  const rounded = Number(number).toFixed(scale);
  return Math.abs(Number(rounded) - Number(number)) < 1e-9 ? rounded.replace(/^-(?=[0.]*$)/, '') : number;
}

/** A currency is dropped, which is safe only while the whole column has the same one. */
export function inOneCurrency(read: CellReader): CellReader {
  let first: string | undefined;
  return (cell) => {
    const sign = amountIn(cell).currency;
    first ??= sign;
    if (!sign || sign === first) return read(cell);
    return new UnclearCell(
      t('This is in {other}, but a row above is in {one}.', { one: first, other: sign }),
    );
  };
}

function markFor(amount: Amount, { kind }: Field, { known, usual }: NumberStyle): DecimalMark | undefined {
  if (known || !usual) return known;
  const isWhole = kinds[kind].cell === 'whole';
  // Nobody gives a whole number three decimal places, so 25.000 may well come from a place where that is 25000.
  if (amount.figures.includes(usual)) return isWhole ? undefined : usual;
  // Taking a mark for a thousands separator makes a number a thousand times larger: that needs more than habit.
  return isWhole || amount.currency ? usual : undefined;
}

function asPosted(number: string, { kind }: Field): string {
  if (kinds[kind].cell === 'float') return number;
  const plain = /e/i.test(number) ? shifted(number, 0) : number;
  return kinds[kind].cell === 'whole' ? plain.replace(/\.0*$/, '') : plain;
}

/** Times a power of ten, exactly, and with no exponent. */
function shifted(number: string, places: number): string {
  const [, sign, whole, fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(number) ?? [];
  if (whole === undefined || Math.abs(Number(exponent)) > LARGEST_EXPONENT) return number;
  const point = whole.length + Number(exponent) + places;
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0');
  const at = Math.max(0, point);
  return `${sign}${digits.slice(0, at) || '0'}.${digits.slice(at) || '0'}`;
}
