import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { t } from '../support/translate.js';
import { guessEncoding, type Reading } from './guess-encoding.js';
import { CsvRefusal } from './problem.js';
import { excerpt } from '../cells/unclear-cell.js';

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** A file's text. A file that is not Unicode is read in the `chosen` encoding, or else only where there is no doubt. */
export function decode(bytes: Buffer, localeTag: string, chosen?: string): string {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(bytes);
  if (!marked && bytes.subarray(0, 16).includes(0)) {
    throw new CsvRefusal(t('This is not a text file. Save it as "CSV UTF-8".'));
  }
  // Text in a code page is all but never valid UTF-8, so a choice left over from another file does no harm.
  const text = (marked ?? 'utf-8') === 'utf-8' && isUtf8(bytes) ? iconv.decode(bytes, 'utf-8') : undefined;
  if (text !== undefined && (marked || !isUtf8ByChance(text))) return text;
  const known = marked ?? chosen ?? (text === undefined && isMostlyUtf8(bytes) ? 'utf-8' : undefined);
  const encoding = known ?? guessEncoding(bytes, localeTag);
  if (typeof encoding !== 'string') throw unknownEncoding(encoding);
  return decodeAs(bytes, encoding);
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

function unknownEncoding(readings: Reading[]): CsvRefusal {
  const examples = readings.slice(0, 3).map(({ encoding, words }) => `"${words.join(', ')}" (${encoding})`);
  const message = t(
    'The file is not UTF-8, and does not say what its encoding is. Its words could read {examples}. Choose the encoding, or save the file as "CSV UTF-8".',
    { examples: examples.join('; ') },
  );
  return Object.assign(new CsvRefusal(message), { readings });
}

/** Two accented letters of a code page may make one letter of a far-off script, in the middle of a Latin word. */
function isUtf8ByChance(text: string): boolean {
  const rest = text.replace(/[\u0500-\u07ff](?=[a-z])|(?<=[a-z])[\u0500-\u07ff]/g, '');
  return rest.length < text.length && !/[^\0-\x7f]/.test(rest);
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
