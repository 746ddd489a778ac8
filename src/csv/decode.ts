import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { t } from '../support/translate.js';
import { codePageOf } from './code-pages.js';
import { CsvRefusal } from './problem.js';
import { excerpt } from '../cells/unclear-cell.js';

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const WORKBOOKS = ['504b0304', 'd0cf11e0'];
const LATIN_PAGES = /^windows-125[0247]$/;

/** What a wrong Latin code page makes of a word: a run of accents, or a symbol among its letters. */
const GARBLED = /[À-ÿ]{4}|[À-ɏ]{5}|[a-z][£¥¦¨¯³¸¹¼½¾¿×÷ƒ†‡ˆ‰‹›˜][a-zÀ-ɏ]|[£¥¯ƒ‡ˆ˜][a-zÀ-ɏ]|[a-z]{2}Ž[a-z]/;
/** The same, for a Latin text under the code page of another script. */
const MIXED_SCRIPTS = /[A-Za-z][\p{sc=Cyrl}\p{sc=Grek}\p{sc=Hebr}\p{sc=Arab}\p{sc=Thai}]/u;

/**
 * A file's text. A file that is not Unicode is read in the `chosen` encoding; else in the code page of the
 * app's language, if that gives sensible words; else only if the Western and Central European pages agree.
 */
export function decode(bytes: Buffer, localeTag: string, chosen?: string): string {
  const start = bytes.toString('hex', 0, 4);
  if (WORKBOOKS.includes(start)) {
    throw new CsvRefusal(t('This is a workbook or an archive, not a CSV file. Save it as "CSV UTF-8".'));
  }
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  if (!marked && bytes.subarray(0, 16).includes(0)) {
    throw new CsvRefusal(t('This is not a text file. Save it as "CSV UTF-8".'));
  }
  // Text in a code page is all but never valid UTF-8, so a choice left over from another file does no harm.
  if ((marked ?? 'utf-8') === 'utf-8' && isUtf8(bytes)) return iconv.decode(bytes, 'utf-8');
  const known = marked ?? chosen ?? (isMostlyUtf8(bytes) ? 'utf-8' : undefined);
  return known ? decodeAs(bytes, known) : decodeUnmarked(bytes, codePageOf(localeTag));
}

function decodeAs(bytes: Buffer, encoding: string): string {
  const text = iconv.decode(bytes, encoding);
  const isCut = encoding.startsWith('utf-16') && bytes.length % 2 === 1;
  const at = isCut ? text.length : text.search(encoding.startsWith('utf-16') ? /\p{Surrogate}/u : /\uFFFD/);
  if (at < 0) return text;
  throw new CsvRefusal(
    t(
      'The file is read as {encoding}, but "{word}" in line {line} is in another encoding, or damaged. Type it again, and save the file as "CSV UTF-8".',
      { encoding: encoding.toUpperCase(), ...placeOf(text, at) },
    ),
  );
}

function decodeUnmarked(bytes: Buffer, own: string | undefined): string {
  const encoding = own ?? 'windows-1252';
  const text = iconv.decode(bytes, encoding);
  const doubts = [/\uFFFD/, LATIN_PAGES.test(encoding) ? GARBLED : MIXED_SCRIPTS].map((sign) =>
    text.search(sign),
  );
  if (!own) doubts.push(firstDisagreement(text, iconv.decode(bytes, 'windows-1250')));
  const at = Math.min(...doubts.filter((index) => index >= 0));
  if (at === Infinity) return text;
  throw new CsvRefusal(
    t(
      'The file is not UTF-8, and does not say what its encoding is. As {encoding}, line {line} would read "{word}". Choose the encoding, or save the file as "CSV UTF-8".',
      { encoding, ...placeOf(text, at) },
    ),
  );
}

function firstDisagreement(western: string, central: string): number {
  if (western === central) return -1;
  // Before a figure, £ is not the Polish Ł that shares its byte.
  for (const { index } of western.matchAll(/(?!£ ?\d)[^\0-\x7f]/g)) {
    if (western[index] !== central[index]) return index;
  }
  return -1;
}

function isMostlyUtf8(bytes: Buffer): boolean {
  const others = bytes.toString('utf8').replace(/[\0-\x7f]+/g, '');
  const sound = others.replaceAll('\uFFFD', '').length;
  // Two-byte code pages give sound UTF-8 here and there by chance, but hardly ever a Latin letter.
  return sound > 4 * (others.length - sound) || (sound * 2 >= others.length && /[À-ÿ]/.test(others));
}

/** Headings are mostly ASCII, which leaves every other byte of UTF-16 zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = [...bytes.subarray(0, 64)];
  const zeros = (side: number): number => head.filter((byte, at) => at % 2 === side && byte === 0).length;
  if (zeros(1) > head.length / 4 && zeros(0) < zeros(1) / 4) return 'utf-16le';
  return zeros(0) > head.length / 4 && zeros(1) < zeros(0) / 4 ? 'utf-16be' : undefined;
}

function placeOf(text: string, at: number): { line: number; word: string } {
  const before = /[^\s,;"]*$/.exec(text.slice(Math.max(0, at - 20), at))?.[0];
  const after = /^.?[^\s,;"]*/.exec(text.slice(at, at + 20))?.[0];
  return { line: text.slice(0, at).split(/\r\n?|\n/).length, word: excerpt(`${before}${after}`) };
}
