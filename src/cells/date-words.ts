import { entryOf } from '../support/memo.js';

const LANGUAGES =
  'de de-AT fr es it pt nl sv da nb fi pl cs sk hu sl hr ro tr ru uk bg el id ms lt lv et ca he ar hi'.split(
    ' ',
  );
const LONGEST_KEPT = 5000;

interface Vocabulary {
  months: Map<string, number>;
  /** The names of weekdays, and words such as the Spanish "de". They add nothing to a date. */
  others: Set<string>;
}

const vocabularies = new Map<string, Vocabulary>();
const answers = new Map<string, number[]>();

/**
 * The months that the words of a date can name. The app's language and English come first, then the other usual
 * languages, and then a name's first letters. 0 stands for words that name only a weekday.
 */
export function monthsNamedIn(text: string, tag: string): number[] {
  const words = wordsOf(text);
  if (answers.size > LONGEST_KEPT) answers.clear();
  return entryOf(answers, `${tag} ${words.join(' ')}`, () => {
    const attempts: [tags: string[], isShortened: boolean][] = [
      [[tag], false],
      [['en-US', 'en-GB'], false],
      [[tag], true],
      [LANGUAGES, false],
      [LANGUAGES, true],
    ];
    for (const [tags, isShortened] of attempts) {
      const months = tags.flatMap((each) => monthsIn(words, vocabularyOf(each), isShortened));
      if (months.length > 0) return [...new Set(months)];
    }
    const isWeekday = (each: string): boolean => words.every((word) => vocabularyOf(each).others.has(word));
    return [tag, 'en-US', ...LANGUAGES].some(isWeekday) ? [0] : [];
  });
}

function monthsIn(words: readonly string[], { months, others }: Vocabulary, isShortened: boolean): number[] {
  return words.flatMap((word, at) => {
    if (!words.every((other, index) => index === at || others.has(other))) return [];
    if (!isShortened) return months.get(word) ?? [];
    return [...months].flatMap(([name, month]) => (word.length >= 3 && name.startsWith(word) ? month : []));
  });
}

function vocabularyOf(tag: string): Vocabulary {
  return entryOf(vocabularies, tag, () => {
    // Windows has its own short name for the German March.
    const months = new Map([['mrz', 3]]);
    const others = new Set(['st', 'nd', 'rd', 'th', 'of', 'er', 'den', 'r']);
    for (const length of ['short', 'long'] as const) {
      for (const rest of [{}, { weekday: length, day: 'numeric', year: 'numeric' }] as const) {
        const format = new Intl.DateTimeFormat(tag, {
          month: length,
          ...rest,
          calendar: 'gregory',
          timeZone: 'UTC',
        });
        // In 2024, the first days of the months fall on every weekday.
        for (let month = 1; month <= 12; month++) {
          for (const { type, value } of format.formatToParts(Date.UTC(2024, month - 1))) {
            const words = wordsOf(value);
            if (type === 'month' && words.length > 0 && !/\p{Nd}/u.test(value))
              months.set(words.pop()!, month);
            for (const word of words) others.add(word);
          }
        }
      }
    }
    return { months, others };
  });
}

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, '')
      .toLowerCase()
      .match(/[\p{L}\p{M}]+/gu) ?? []
  );
}
