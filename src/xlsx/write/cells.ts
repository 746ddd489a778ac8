import Big from 'big.js';
import { instantText } from '../../cells/instant-text.js';
import { fitToCell } from '../../cells/long-text.js';
import { isNumeral, type TableColumn } from '../../cells/table-column.js';
import type { Locale } from '../../locale/locale.js';
import { DIGITS_IN_A_DOUBLE } from '../../model/decimal.js';
import { isMissing } from '../../support/types.js';
import { serialOf } from '../serial-dates.js';
import { STYLES } from './styles.js';
import { stringXml } from './xml.js';

/** From a cell's name, such as `B7`, and its value, to its XML. */
export type CellWriter = (name: string, value: unknown) => string;

/** What a spreadsheet's own types would not hold exactly is written as text, spelled as in a CSV file. */
export function cellWriterFor(column: TableColumn, index: number, locale: Locale): CellWriter {
  const style = STYLES.firstColumn + index;
  const { type } = column;
  return (name, value) => {
    const text = isMissing(value) ? '' : value instanceof Date ? instantText(value, locale) : String(value);
    if (text === '') return '';
    if (type === 'text') return textCell(name, text, style);
    if (typeof value === 'boolean') return `<c r="${name}" s="${style}" t="b"><v>${Number(value)}</v></c>`;
    const isNumber = type === 'number' && isNumeral(text);
    const number = isNumber ? numberOf(value, text, column) : type === 'number' ? undefined : serialOf(text);
    if (number !== undefined) return `<c r="${name}" s="${style}"><v>${number}</v></c>`;
    return textCell(name, isNumber ? text.replace('.', locale.decimalMark) : text, STYLES.rightText);
  };
}

/** A string cell is never run, whatever it starts with. */
export function textCell(name: string, text: string, style: number): string {
  return `<c r="${name}" s="${style}" t="inlineStr"><is>${stringXml(fitToCell(text))}</is></c>`;
}

function numberOf(value: unknown, text: string, { format }: TableColumn): string | undefined {
  const isFloat = typeof value === 'number' && !Number.isSafeInteger(value);
  if (!isFloat && text.length > DIGITS_IN_A_DOUBLE) {
    const { c: digits, e: exponent } = new Big(text);
    if (Math.max(digits.length, Math.abs(exponent) + 1) > DIGITS_IN_A_DOUBLE) return undefined;
  }
  // A spreadsheet's 12.5% is 0.125.
  return format?.as === 'percent' && !format.fraction ? new Big(text).times('0.01').toString() : text;
}
