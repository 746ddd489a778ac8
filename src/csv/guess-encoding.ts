import iconv from 'iconv-lite';
import { excerpt } from '../cells/unclear-cell.js';
import { CODE_PAGES, codePageOf, languageOf } from './code-pages.js';
import { commonShareOf, isLikelyIn } from './likely-words.js';

const MOST_WORDS = 1000;
const WORDS_SHOWN = 4;
const READINGS_SHOWN = 8;
const LEAST_COMMON_SHARE = 0.8;
/** These are as likely as the app's own in any country, and so get the benefit of a doubt. */
const WIDESPREAD = ['windows-1252', 'windows-1250', 'macintosh', 'cp850'];
/** A word such as José is far likelier than the Josť that a rare code page makes of it. */
const EVERYDAY_WORD = /^[A-Za-z][ -~\xa0áäéíóöúüß]+$/;

/** How some of a file's words read in one encoding. */
export interface Reading {
  encoding: string;
  words: string[];
}

/**
 * The code page of the app's language, if the file's words make sense in it and in no other that reads them
 * differently. Otherwise the likeliest readings, for the user to choose from.
 */
export function guessEncoding(bytes: Buffer, localeTag: string): string | Reading[] {
  const language = languageOf(localeTag);
  const words = wordsIn(bytes);
  const encodings = new Set([codePageOf(language), ...WIDESPREAD, ...Object.keys(CODE_PAGES)]);
  const [own, ...rest] = [...encodings].map((encoding) => new Candidate(encoding, words));
  const others = rest.filter((other) => String(other.words) !== String(own.words));

  const isAtHome = language !== undefined && own.isIn(language);
  const isEveryday = own.words.every((word) => EVERYDAY_WORD.test(word) || !/\p{L}/u.test(word));
  const isRival = (other: Candidate): boolean =>
    WIDESPREAD.includes(other.encoding)
      ? isAtHome
        ? other.isInOneLanguage
        : other.share === 1
      : other.isInOneLanguage && !isEveryday;
  if ((isAtHome || own.share === 1) && !others.some(isRival)) return own.encoding;

  const readable = [own, ...others].filter((each) => each.isReadable).sort((a, b) => b.rank - a.rank);
  const shown = readable
    .filter((each, at) => readable.findIndex((other) => String(other.words) === String(each.words)) === at)
    .filter((each, _at, [best]) => each === own || each.share > best.share / 2 || best.share === 0)
    .filter((each, at) => each === own || at < READINGS_SHOWN);
  const places = tellingPlaces(shown);
  return shown.map((each) => ({
    encoding: each.encoding,
    words: places.map((at) => excerpt(each.words[at], 30)),
  }));
}

class Candidate {
  readonly words: string[];
  readonly isReadable: boolean;
  /** How many of the words make sense, from 0 to 1. */
  readonly share: number;
  readonly isInOneLanguage: boolean;
  private readonly common?: number;

  constructor(
    readonly encoding: string,
    raw: readonly string[],
  ) {
    const languages = CODE_PAGES[encoding];
    this.words = iconv.decode(Buffer.from(raw.join('\n'), 'latin1'), encoding).split('\n');
    this.isReadable = this.words.length === raw.length && !/[\uFFFD\x80-\x9f]/.test(String(this.words));
    this.common = commonShareOf(encoding, raw);
    const isLikely = (word: string): boolean => languages.some((language) => isLikelyIn(language, word));
    this.share = this.isReadable ? (this.common ?? this.words.filter(isLikely).length / raw.length) : 0;
    this.isInOneLanguage = languages.some((language) => this.isIn(language));
  }

  get rank(): number {
    return this.share + Number(this.isInOneLanguage);
  }

  isIn(language: string): boolean {
    if (!this.isReadable) return false;
    if (this.common !== undefined) return this.common >= LEAST_COMMON_SHARE;
    return this.words.every((word) => isLikelyIn(language, word));
  }
}

/** The distinct words that are not ASCII, with each byte as a character. */
function wordsIn(bytes: Buffer): string[] {
  const words = new Set<string>();
  for (const [word] of bytes.toString('latin1').matchAll(/[^\0- ,;"]+/g)) {
    if (/[\x80-\xff]/.test(word) && words.add(word).size === MOST_WORDS) break;
  }
  return [...words];
}

/** Where the words are that tell the readings apart, and then others. */
function tellingPlaces(readings: readonly Candidate[]): number[] {
  const places = readings.flatMap((one, index) =>
    readings.slice(0, index).map((other) => one.words.findIndex((word, at) => word !== other.words[at])),
  );
  const telling = new Set(places);
  const first = [...(readings[0]?.words.keys() ?? [])];
  return [...new Set([...telling, ...first])]
    .slice(0, Math.max(WORDS_SHOWN, telling.size))
    .sort((one, other) => one - other);
}
