import { colourAt, type Point } from './chart-data.js';
import { addUp, OTHER_COLOUR, type Folded } from './fold.js';
import { rounded } from './value-axis.js';

/** Between two slices, in percent of the ring. */
const GAP = 0.6;

export interface Shares {
  total: string;
  /** `length` and `start` are percentages of the ring. */
  slices: { label: string; value?: Point; share: string; colour: string; length: number; start: number }[];
}

export function shares(data: Folded): Shares {
  const { labels, series, numbers } = data;
  const [{ points }] = series;
  const total = addUp(data, points)?.value ?? 0;
  let passed = 0;
  const slices = points.map((value, index) => {
    const fraction = value?.value ? value.value / total : 0;
    const [start, length] = [passed, 100 * fraction];
    passed += length;
    return {
      label: labels[index],
      value,
      share: numbers.share(fraction),
      colour: data.hasOther && index === labels.length - 1 ? OTHER_COLOUR : colourAt(index),
      length: rounded(fraction === 1 ? length : Math.max(length - GAP, length / 2)),
      start: rounded(start),
    };
  });
  return { total: numbers.compact(total), slices };
}
