import { largest, sumOf, type Block } from './blocks.js';
import { solid, Stack, type Box } from './boxes.js';
import type { Canvas, Run } from './canvas.js';
import { offsetFor, type Style } from './style.js';
import { wordsOf, type Span, type Word } from './words.js';

const LINE_HEIGHT = 1.4;
/** A longer word is measured letter by letter, since no line can hold it. */
const LONGEST_WORD = 400;
/** Widths are added up in different orders. */
const ROUNDING = 0.01;

interface Measured extends Word {
  width: number;
  spaceWidth: number;
}

/** None when there is nothing to print. A word that is wider than its line is broken. */
export function paragraph(spans: readonly Span[], style: Style, canvas: Canvas): Block | undefined {
  const widthOf = (letters: readonly Run[]): number =>
    sumOf((letters.length > LONGEST_WORD ? letters : joined(letters)).map((run) => canvas.widthOf(run)));
  const measure = (word: Word): Measured => ({
    ...word,
    width: widthOf(word.letters),
    spaceWidth: widthOf(word.spaces),
  });
  const words = wordsOf(spans, style.direction, canvas).map(measure);
  if (words.length === 0) return undefined;

  const cut = (word: Measured, width: number): Measured[] => {
    if (word.width <= width + ROUNDING) return [word];
    const parts: Run[][] = [];
    let used = Infinity;
    for (const letter of word.letters) {
      const more = canvas.widthOf(letter);
      if (used + more > width) {
        parts.push([]);
        used = 0;
      }
      parts[parts.length - 1].push(letter);
      used += more;
    }
    return parts.map((letters, index) =>
      measure(index === parts.length - 1 ? { ...word, letters } : { letters, spaces: [], endsLine: true }),
    );
  };
  return {
    narrowest: largest(words.map(({ width }) => width)),
    widest: largest(linesOf(words, Infinity).map(widthOfLine)),
    layOut: (width) =>
      new Stack(
        linesOf(
          words.flatMap((word) => cut(word, width)),
          width,
        ).map((line) => lineBox(line, width, style, canvas)),
      ),
  };
}

function linesOf(words: readonly Measured[], width: number): Measured[][] {
  const lines: Measured[][] = [];
  let [used, isEnded] = [0, true];
  for (const word of words) {
    if (isEnded || used + word.width > width + ROUNDING) {
      lines.push([]);
      used = 0;
    }
    lines[lines.length - 1].push(word);
    used += word.width + word.spaceWidth;
    isEnded = word.endsLine;
  }
  return lines;
}

function widthOfLine(line: readonly Measured[]): number {
  return sumOf(line.map(({ width, spaceWidth }) => width + spaceWidth)) - line[line.length - 1].spaceWidth;
}

function lineBox(line: readonly Measured[], width: number, style: Style, canvas: Canvas): Box {
  const runs = joined(
    line.flatMap(({ letters, spaces }, index) =>
      index < line.length - 1 ? [...letters, ...spaces] : letters,
    ),
  );
  const size = largest(runs.map((run) => run.style.size)) || style.size;
  return solid(size * LINE_HEIGHT, (left, top) => {
    const shown = inVisualOrder(runs);
    const widths = shown.map((run) => canvas.widthOf(run));
    let x = left + offsetFor(style, width - sumOf(widths));
    shown.forEach((run, index) => {
      canvas.write(run, x, top + size * 1.03, widths[index]);
      x += widths[index];
    });
  });
}

/** Neighbours that are alike become one, so that the font can kern and join them. */
function joined(letters: readonly Run[]): Run[] {
  const runs: Run[] = [];
  for (const letter of letters) {
    const last = runs.at(-1);
    if (last?.font === letter.font && last.style === letter.style && last.level === letter.level)
      last.text += letter.text;
    else runs.push({ ...letter });
  }
  return runs;
}

/** From the highest level down, each stretch at that level or above is turned round. */
function inVisualOrder(runs: readonly Run[]): Run[] {
  const order = [...runs];
  for (let level = largest(runs.map((run) => run.level)); level > 0; level--) {
    for (let start = 0; start < order.length; start++) {
      let end = start;
      while (order[end]?.level >= level) end++;
      order.splice(start, end - start, ...order.slice(start, end).reverse());
      start = end;
    }
  }
  return order;
}
