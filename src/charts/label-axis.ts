import type { Chart } from './chart.js';

/** The least width in rem of each range that charts.css tells apart. The server cannot know which one applies. */
const PLOT_WIDTHS = [8, 13, 18, 24, 32, 42, 56];

/** In rem. The stylesheet holds a label to its width, so one that was misjudged wraps and never collides. */
const [NARROWEST, WIDEST, WIDTH_STEP, GAP] = [1, 7, 0.5, 0.25];

const [LETTER, CAPITAL, BROAD_LETTER] = [0.48, 0.6, 0.78];
const BROAD = /[MWmw@%\u2e80-\u{10ffff}]/u;

type Ticks = NonNullable<Chart['ticks']>;

export interface LabelAxis {
  /** The class that limits the labels' width. */
  width: string;
  /** `shown` and `underShown` are classes, one for each range of widths in which that part has room. */
  labels: { text: string; under?: string; shown: string; underShown: string }[];
}

/** Chooses, for each width that the plot may have, evenly spaced labels that fit side by side. */
export function labelAxis(ticks: Ticks): LabelAxis {
  const widest = ticks.reduce((most, [text, under = '']) => Math.max(most, widthOf(text), widthOf(under)), 0);
  const width = Math.min(WIDEST, Math.max(NARROWEST, Math.ceil(widest / WIDTH_STEP) * WIDTH_STEP));
  const labels = ticks.map(([text, under]) => ({ text, under, shown: '', underShown: '' }));
  for (const [range, plot] of PLOT_WIDTHS.entries()) {
    let lastUnder: string | undefined;
    for (const index of placesThatFit(labels.length, plot / labels.length, width)) {
      const label = labels[index];
      label.shown += ` in-${range}`;
      if (label.under !== lastUnder) label.underShown += ` in-${range}`;
      lastUnder = label.under;
    }
  }
  return { width: `labels-${width / WIDTH_STEP}`, labels };
}

/** Counted from the end, since the latest period matters most. */
function placesThatFit(count: number, band: number, width: number): number[] {
  const step = Math.ceil((width + GAP) / band);
  // A label is centred on its band, and may reach half a rem past the plot.
  const margin = Math.max(0, Math.ceil((width / 2 - 0.5) / band - 0.5));
  const places = [];
  for (let index = count - 1 - margin; index >= margin; index -= step) places.unshift(index);
  return places;
}

/** A generous guess, in rem. */
export function widthOf(text: string): number {
  let width = 0;
  for (const letter of text)
    width += BROAD.test(letter) ? BROAD_LETTER : /\p{Lu}/u.test(letter) ? CAPITAL : LETTER;
  return width;
}
