import { spellingsOf } from '../databases/dialect.js';

const MOST_SPELLINGS = 256;

/** The same for texts that differ only in letter case, in the spaces around them, or in how an accent is encoded. */
export function foldText(text: string): string {
  return text.trim().normalize('NFC').toLowerCase();
}

/**
 * What to look for in an index that folds only ASCII letters: every way to case the others,
 * or where those are too many, the ways that people write a text.
 */
export function spellingsOfText(given: string): string[] {
  const text = given.trim().normalize('NFC');
  const lower = text.toLowerCase();
  const capitalized = [/\p{L}/u, /(?<!\p{L})\p{L}/gu].map((first) =>
    lower.replace(first, (letter) => letter.toUpperCase()),
  );
  let every = [''];
  for (const character of text) {
    const forms =
      character < '\x80'
        ? [character]
        : spellingsOf(character).filter((form) => foldText(form) === foldText(character));
    every =
      every.length * forms.length > MOST_SPELLINGS
        ? []
        : every.flatMap((start) => forms.map((form) => start + form));
  }
  const all = [text, lower, text.toUpperCase(), ...capitalized, ...every].filter(
    (each) => foldText(each) === lower,
  );
  return [
    ...new Map(
      all.flatMap((each) => [each, each.normalize('NFD')]).map((each) => [asciiLower(each), each]),
    ).values(),
  ];
}

function asciiLower(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
