import { withPlainDigits } from '../locale/number-spelling.js';

/** Currencies that are written with letters. None of them is also a common unit or multiplier, as K and L are. */
const WORDS =
  'zł zl Kč kr. kr Kr. Ft lei Lei лв. лв руб. руб р. грн. грн дин. ден. kn SFr. sFr. Fr. fr. Rp RM Rs. Rs S/. S/ Bs. TL KSh Ksh ' +
  'đ 円 元 원 บาท ر.س. ر.س د.إ. د.إ ج.م. ج.م Euro euro euros';
const CURRENCY = new RegExp(
  `(?<!\\p{L})(?:[A-Z]{0,3}\\p{Sc}(?: ?[A-Z]{2,3})?|(?<code>[A-Z]{3})|${WORDS.replaceAll('.', '\\.').replaceAll(' ', '|')}|R(?=[ (-]*\\d))(?!\\p{L})`,
  'u',
);
const LONGEST = 100;

let codes: Set<string> | undefined;

/** A number as a spreadsheet's format shows it, taken apart. */
export interface Amount {
  /** With its marks as they were, and any minus in front. A dash alone is how accountants write zero. */
  figures: string;
  currency?: string;
  isPercent: boolean;
}

export function amountIn(cell: string): Amount {
  if (cell.length > LONGEST || /^-?[\d.,]+$/.test(cell)) return { figures: cell, isPercent: false };
  const text = withPlainDigits(cell).replaceAll('—', '-').replace(/^[▲△]/, '-');
  const currency = currencyIn(text);
  const signed = text.replace(currency ?? '', '').trim();
  const unsigned = signed.replace(/^[%％] ?| ?[%％](?=\)?$)/, '');
  const figures = unsigned
    // 12,- is a whole amount, where 12- is a debt.
    .replace(/(?<=\d)[.,] ?--?$/, '')
    .replace(/^\(([^+-]+)\)$|^([^+-]+)-$/, '-$1$2')
    .replace(/^([+-]) +/, '$1')
    .trim();
  return { figures, currency, isPercent: unsigned !== signed };
}

/** Whether a sign or code is surely not that of the currency `code`. */
export function isOtherCurrency(sign: string, code: string): boolean {
  if (/^[A-Z]{3}$/.test(sign)) return sign !== code;
  const own = new Intl.NumberFormat('en', {
    style: 'currency',
    currency: code,
    currencyDisplay: 'narrowSymbol',
  });
  const symbol = /\p{Sc}/u.exec(sign.normalize('NFKC'))?.[0];
  return symbol !== undefined && !own.format(1).includes(symbol);
}

function currencyIn(text: string): string | undefined {
  const found = CURRENCY.exec(text);
  if (!found) return undefined;
  const code = found.groups?.code;
  if (code && !(codes ??= new Set(Intl.supportedValuesOf('currency'))).has(code)) return undefined;
  const isInside = /\d/.test(text.slice(0, found.index)) && /\d/.test(text.slice(found.index));
  return isInside ? undefined : found[0];
}
