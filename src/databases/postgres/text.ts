// No extension or collation is needed. Letters are written as escapes, since the database's encoding may lack them.
import { LIGATURES, MARKS, searchFormOf, STROKED } from '../../support/letters.js';
import { lettersLike, type Dialect } from '../dialect.js';

const ANY_MARKS = `${classOf(MARKS)}*`;
/** A letter, or two that a ligature may stand for. */
const PARTS = new RegExp(`${Object.keys(LIGATURES).join('|')}|.`, 'gsu');

/** A regular expression, because ILIKE heeds accents, and folds only ASCII in a database with the C locale. */
export const containing: Dialect['containing'] = (text, parameter) => {
  const word = searchFormOf(text);
  // An escape means its letter only in UTF-8 and Latin-1.
  const typed = text + text.toLowerCase() + text.toUpperCase();
  const patternAt = (letter: string, index: number): string => {
    // The word may begin or end in the middle of a ligature.
    const halves = Object.entries(LIGATURES).flatMap(([[first, last], letters]) =>
      (index === 0 && letter === last) || (index === word.length - 1 && letter === first) ? [...letters] : [],
    );
    return classOf([...lettersLike(letter), ...halves], typed);
  };
  const parts = [...word.matchAll(PARTS)].map(({ 0: part, index }) =>
    part in LIGATURES
      ? `(?:${patternAt(part[0], index)}${ANY_MARKS}${patternAt(part[1], index + 1)}|${classOf(LIGATURES[part], typed)})`
      : patternAt(part, index),
  );
  const pattern = parameter(parts.join(ANY_MARKS));
  // A nondeterministic collation refuses regular expressions.
  return (column) => `CAST(${column} AS text) COLLATE "C" ~ ${pattern}`;
};

/** Indexes hold this very expression, so a change to it needs a migration that makes them anew. */
export function sortKeyOf(column: string): string {
  const text = `CAST(${column} AS text)`;
  const bytes = `${text} COLLATE "C"`;
  // normalize() fails in any encoding but UTF-8, where this is never true.
  const hasAccent = `octet_length(${text}) > length(${text}) AND ${bytes} ~ '[\\u00c0-\\u036f\\u1e00-\\u1eff]'`;
  const unmarked = `regexp_replace(normalize(${bytes}, NFD), '(?<=[A-Za-z])[\\u0300-\\u036f]+', '', 'g')`;
  const plain = Object.entries({ ...LIGATURES, ...STROKED }).reduce(
    (sql, [plain, letters]) => `regexp_replace(${sql}, '${classOf(letters)}', '${plain}', 'g')`,
    unmarked,
  );
  return `lower((CASE WHEN ${hasAccent} THEN normalize(${plain}, NFC) ELSE ${bytes} END) COLLATE "default")`;
}

/** Matches any one of the characters. Those of `typed` stand by themselves, since SQL_ASCII takes each for several. */
function classOf(characters: Iterable<string>, typed = ''): string {
  const escaped = (character: string): string =>
    /[a-z\d]/i.test(character) ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const all = [...characters];
  const alone = all.filter((each) => each > '\x7f' && (each.length > 1 || typed.includes(each)));
  const listed = all
    .filter((each) => !alone.includes(each))
    .map(escaped)
    .join('');
  return alone.length > 0 ? `(?:${[...alone, ...(listed ? [`[${listed}]`] : [])].join('|')})` : `[${listed}]`;
}
