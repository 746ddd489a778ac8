/** The accents that a text may hold as characters of their own, after their letter. */
export const MARKS =
  '\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0309\u030a\u030b\u030c\u031b\u0323\u0326\u0327\u0328';

/** Letters that people also write as two, each in both cases. */
export const LIGATURES: Readonly<Record<string, string>> = { ss: 'ßẞ', ae: 'æÆ', oe: 'œŒ' };

/** Letters whose mark Unicode does not count as an accent. */
export const STROKED: Readonly<Record<string, string>> = {
  d: 'đĐðÐ',
  h: 'ħĦ',
  i: 'ı',
  l: 'łŁ',
  o: 'øØ',
  t: 'ŧŦ',
};

/** Latin, Vietnamese and Greek; of Cyrillic only ё, since й and ї are letters in their own right. */
const ACCENTED_RANGES = [
  [0xc0, 0x233],
  [0x1ea0, 0x1ef9],
  [0x386, 0x3ce],
  [0x401, 0x401],
  [0x451, 0x451],
];

/** The plain, small letter for each accented one. */
export const plainLetters: ReadonlyMap<string, string> = new Map([
  ...ACCENTED_RANGES.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index)),
  ).flatMap((letter): [string, string][] => {
    const [plain, ...marks] = letter.normalize('NFD').toLowerCase();
    return marks.length > 0 && /[a-zα-ωе]/.test(plain) ? [[letter, plain]] : [];
  }),
  ...pairsIn(STROKED),
]);

const replacements = new Map([...plainLetters, ...pairsIn(LIGATURES), ...pairsIn({ '': MARKS, σ: 'ς' })]);

/** A text as a search sees it: in small letters, with no accents. A word is found where its form lies in a text's. */
export function searchFormOf(text: string): string {
  return [...text].map((character) => replacements.get(character) ?? character.toLowerCase()).join('');
}

/** A text as it is sorted: in small letters, with no accents on the Latin ones. */
export function sortFormOf(text: string): string {
  return text.replace(/[\xc0-\u036f\u1e00-\u1eff]/g, searchFormOf).toLowerCase();
}

function pairsIn(table: Record<string, string>): [letter: string, plain: string][] {
  return Object.entries(table).flatMap(([plain, letters]) =>
    [...letters].map((letter): [string, string] => [letter, plain]),
  );
}
