import { entryOf } from '../support/memo.js';

/** The small letters of each language. */
const ALPHABETS: Readonly<Record<string, string>> = {
  fr: 'a-zàâæçéèêëîïôœùûüÿ',
  de: 'a-zäöüßé',
  es: 'a-záéíñóúü',
  it: 'a-zàèéìòù',
  pt: 'a-záàâãçéêíóôõúü',
  nl: 'a-záéèëïóöü',
  sv: 'a-zåäöéü',
  da: 'a-zæøåé',
  nb: 'a-zæøåé',
  fi: 'a-zåäö',
  is: 'a-záæðéíóöúýþ',
  ca: 'a-zàçéèíïóòúü',
  pl: 'a-ząćęłńóśźż',
  cs: 'a-záčďéěíňóřšťúůýž',
  sk: 'a-záäčďéíĺľňóôŕšťúýž',
  hu: 'a-záéíóöőúüű',
  hr: 'a-zčćđšž',
  ro: 'a-zăâîşţ',
  sq: 'a-zçë',
  tr: 'a-zâçğıîöşûü\u0307',
  et: 'a-zäõöüšž',
  lv: 'a-zāčēģīķļņšūž',
  lt: 'a-ząčęėįšūųž',
  vi: 'a-zàáâăèéêíóôơùúưđ\u0300\u0301\u0303\u0309\u0323',
  ru: 'а-яё',
  uk: 'а-щьюяєіїґ',
  be: 'а-яёіў',
  bg: 'а-ъьюя',
  sr: 'а-ик-шђјљњћџ',
  mk: 'а-ик-шѓѕјљњќџ',
  el: 'α-ωάέήίόύώϊϋ',
  he: 'א-ת',
  ar: 'ء-ْپچژگکیٹڈڑںھہے',
  th: 'ก-ฺเ-๎',
};

/** The bytes of the characters that most texts are made of, where a character takes two. */
const COMMON_PAIRS: Readonly<Record<string, RegExp>> = {
  shift_jis: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
  gbk: /[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/,
  big5: /[\xa1\xa2\xa4-\xc6][\x40-\xfe]/,
  'euc-kr': /[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]/,
  'euc-jp': /[\xa1-\xa5\xb0-\xcf][\xa1-\xfe]/,
};

/** What a wrong code page leaves in a word, whatever its language. */
const GARBLED = new RegExp(
  [
    // A sign that people do not type, or not in that place.
    '[^\\0-~\\p{L}\\p{M}\\xa0€£¥¢§©®™°±²³·×½¼¾«»‘’‚“”„–—…•¡¿№´‰،؛؟]',
    '\\p{L}[^\\0-~\\p{L}\\p{M}\\xa0’–—·´،]\\p{L}',
    '\\p{L}[€£¥¢§©±×½¼¾‚„•¡¿№‰]|[€£¥¢§©®™±²³×½¼¾‰]\\p{L}',
    // A capital in the middle of a word, or a small letter among capitals.
    '\\p{Ll}(?![A-Z])\\p{Lu}|(?![a-z])\\p{Ll}\\p{Lu}|\\p{Lu}{2}(?![a-zß])\\p{Ll}|(?![A-Z]{2})\\p{Lu}{2}(?!ß)\\p{Ll}',
    // An accented letter beside a figure or by itself, and an accent on nothing.
    '\\d[À-ÖØ-öø-ɏ]|[À-ÖØ-öø-ɏ]\\d|(?<![\\p{L}\\p{M}])(?![àáåèéíóúÀÁÅÈÉÍÓÚØ])[À-ÖØ-öø-ɏ](?![\\p{L}\\p{M}.])',
    '(?<![\\p{L}\\p{M}])\\p{M}|(?<![aeiouäöüAEIOUÄÖÜ])ß|[À-ɏ]{5}|ς\\p{L}|σ(?![\\p{L}.])|[ךםןףץ]\\p{L}|[เ-ไ](?![ก-ฮ])|[ัิ-ู][ะ-ู]',
  ].join('|'),
  'u',
);

const patterns = new Map<string, RegExp>();

/** Whether it could be a word of that language. */
export function isLikelyIn(language: string, word: string): boolean {
  const text = word.replace(/[ºªµ]/g, '°');
  const letters = ALPHABETS[language];
  if (!letters || GARBLED.test(text)) return false;
  const pattern = entryOf(patterns, language, () => new RegExp(`^(?:[a-z]+|[${letters}]+)$`));
  return (text.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? []).every((run) => pattern.test(run));
}

/** For an encoding of two bytes to a character: how much of these bytes, given as Latin-1, is usual text. */
export function commonShareOf(encoding: string, words: readonly string[]): number | undefined {
  const common = COMMON_PAIRS[encoding];
  if (!common) return undefined;
  let [usual, all] = [0, 0];
  for (const word of words) {
    for (const { 0: run, index } of word.matchAll(/(?:[\x80-\xff][^]?)+/g)) {
      // An accented letter of a Latin word makes one such character with the letter after it.
      const isInLatin = run.length <= 2 && /[a-z]/i.test(word.charAt(index - 1) + word.charAt(index + 2));
      const pairs = run.match(/[^]{1,2}/g) ?? [];
      all += pairs.length;
      if (!isInLatin) usual += pairs.filter((pair) => common.test(pair)).length;
    }
  }
  return usual / all;
}
