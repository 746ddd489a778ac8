import { scaleLinear } from 'd3-scale';
import { valuesOf, type ChartData, type Series } from './chart-data.js';

const TICKS = 4;

export interface ValueAxis {
  /** How far along the axis a value is, from 0 to 100. */
  place(value: number): number;
  /** Evenly spaced, from one end to the other. */
  ticks: number[];
}

/** Where a bar starts and ends. */
export type Span = [from: number, to: number];

/** For each series, the span of each of its bars. Stacked, gains go up from zero and losses down. */
export function spansOf({ labels, series }: ChartData, stacked: boolean): Span[][] {
  const [above, below] = [labels.map(() => 0), labels.map(() => 0)];
  return series.map(({ points }) =>
    points.map((point, index): Span => {
      const value = point?.value ?? 0;
      const ends = value < 0 ? below : above;
      return stacked ? [ends[index], (ends[index] += value)] : [0, value];
    }),
  );
}

/** It always holds zero, since a cut axis makes small differences look large. */
export function valueAxis(series: Series[], spans: Span[][], { round }: { round: boolean }): ValueAxis {
  const ends = spans.flat(2);
  const least = ends.reduce((one, other) => Math.min(one, other), 0);
  const most = ends.reduce((one, other) => Math.max(one, other), 0) || (least === 0 ? 1 : 0);
  const scale = scaleLinear([least, most], [0, 100]);
  if (!round) return { place: scale, ticks: [] };
  // There is no half of an order.
  const count = valuesOf(series).every(Number.isInteger) ? Math.min(TICKS, most - least) : TICKS;
  const [first, second] = scale.nice(Math.max(count, 2)).ticks(Math.max(count, 2));
  const step = Math.max(second - first, count < TICKS ? 1 : 0);
  const [from, to] = [Math.floor(least / step + 1e-9), Math.ceil(most / step - 1e-9)];
  return {
    place: scale.domain([from * step, to * step]),
    ticks: Array.from({ length: to - from + 1 }, (_, index) =>
      Number(((from + index) * step).toPrecision(12)),
    ),
  };
}

export function percent(value: number): string {
  return `${rounded(value)}%`;
}

export function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}
