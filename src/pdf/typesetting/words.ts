import bidiFactory, { type Bidi } from 'bidi-js';
import type { Font } from 'fontkit';
import { LineBreaker } from 'linebreak';
import type { Canvas, Run } from './canvas.js';
import type { Style } from './style.js';

export interface Span {
  text: string;
  style: Style;
}

/** What stands between two places where a line may end. */
export interface Word {
  /** One for each letter with its marks. */
  letters: Run[];
  /** The spaces after it, which are left out at the end of a line. */
  spaces: Run[];
  endsLine: boolean;
}

const bidi = (bidiFactory as unknown as () => Bidi)();

const CLUSTER = /\p{M}{1,8}|\P{M}\p{M}{0,8}/gu;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** They decide whether letters are joined. */
const JOINER = /^[\u200C\u200D]$/;
const REPLACEMENT = '\uFFFD';

/** A paragraph's text, with white space as HTML treats it, and a font and a direction for each letter. */
export function wordsOf(spans: readonly Span[], direction: Style['direction'], canvas: Canvas): Word[] {
  const tidied = withTidySpaces(spans);
  const text = tidied.map((span) => span.text).join('');
  const levels = direction === 'rtl' || /[\u0590-\uFFFF]/.test(text) ? levelsOf(text, direction) : undefined;
  const breaks = new Set([...new LineBreaker(text)].map(({ position }) => position));
  const words: Word[] = [];
  let word: Word | undefined;
  let start = 0;
  for (const { text: part, style } of tidied) {
    for (const { 0: cluster, index } of part.matchAll(CLUSTER)) {
      const at = start + index;
      const isSpace = cluster === ' ' || cluster === '\n';
      if (!word || word.endsLine || (!isSpace && (breaks.has(at) || word.spaces.length > 0)))
        words.push((word = { letters: [], spaces: [], endsLine: false }));
      if (cluster === '\n') word.endsLine = true;
      else (isSpace ? word.spaces : word.letters).push(...runsFor(cluster, style, levels?.[at] ?? 0, canvas));
    }
    start += part.length;
  }
  return words;
}

function levelsOf(text: string, direction: Style['direction']): Uint8Array {
  // The library reads code units, and would take each half of an emoji or a rare letter for a Latin one.
  const plain = text.replace(/[\u{10000}-\u{10FFFF}]/gu, (character) =>
    (/[\u{10800}-\u{10FFF}\u{1E800}-\u{1EFFF}]/u.test(character)
      ? '\u05D0'
      : /\p{L}/u.test(character)
        ? 'a'
        : '*'
    ).repeat(2),
  );
  return bidi.getEmbeddingLevels(plain, direction).levels;
}

function runsFor(cluster: string, style: Style, level: number, canvas: Canvas): Run[] {
  const { fonts } = canvas;
  const visible =
    JOINER.test(cluster) && fonts.find(cluster, style) ? cluster : cluster.replace(INVISIBLE, '');
  if (visible === '') return [];
  const text = (level % 2 === 1 && bidi.getMirroredCharacter(visible)) || visible;
  const font = /\p{Cc}/u.test(text) ? undefined : fonts.find(text, style);
  if (font) return [{ text, font, style, level }];
  if (/^\p{Zs}$/u.test(text)) return runsFor(' ', style, level, canvas);
  const characters = [...text];
  if (characters.length > 1) return characters.flatMap((each) => runsFor(each, style, level, canvas));
  canvas.missingCharacters.add(text);
  return [{ text: REPLACEMENT, font: fonts.find(REPLACEMENT, style) as Font, style, level }];
}

function withTidySpaces(spans: readonly Span[]): Span[] {
  let isAfterSpace = true;
  const tidied = spans.map(({ text, style }) => {
    let tidy = text.normalize('NFC').replace(/\r\n?|[\v\f\x85\u2028\u2029]/g, '\n');
    if (style.keeps === 'all') tidy = tidy.replaceAll('\t', '    ');
    else {
      tidy = tidy.replace(style.keeps ? /[ \t]+/g : /[ \t\n]+/g, ' ');
      if (isAfterSpace) tidy = tidy.replace(/^ /, '');
    }
    if (tidy !== '') isAfterSpace = /[ \n]$/.test(tidy);
    return { text: tidy, style };
  });
  return tidied.filter(({ text }) => text !== '');
}
