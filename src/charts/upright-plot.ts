import type { ChartData, Point } from './chart-data.js';
import type { Chart } from './chart.js';
import { addUp } from './fold.js';
import { labelAxis, type LabelAxis } from './label-axis.js';
import { percent, rounded, spansOf, valueAxis, type Span, type ValueAxis } from './value-axis.js';

/** With more points than this, the keyboard passes over them, and finds them in the table. */
const MOST_STOPS = 40;
const MOST_DOTS = 31;
/** More bars than these touch, since a gap under a pixel wide only blurs them. */
const MOST_APART = 100;

/** Of a band, and of the whole plot, in percent. */
const [BAR_SHARE, WIDEST_BAR] = [0.68, 11];

export interface Bar {
  colour: string;
  x: string;
  y: string;
  width: string;
  height: string;
}

interface Line {
  colour: string;
  path: string;
  /** Under a line that is alone. */
  area?: string;
  dots: { x: string; y: string }[];
}

/** What a pointer or the focus finds at one label. */
interface Band {
  label: string;
  spoken: string;
  /** Its place in tenths of the width, which keeps its tip inside the plot. */
  tenth: number;
  link?: string;
  values: (Point & { name: string; colour: string })[];
  total?: string;
}

export interface UprightPlot {
  ticks: { text: string; y: string; isZero: boolean }[];
  axis: LabelAxis;
  bars: Bar[];
  lines: Line[];
  bands: Band[];
  isDense: boolean;
}

/** Upright bars, or lines. Places are percentages, so the plot fills any width while its text keeps its size. */
export function uprightPlot(data: ChartData, chart: Chart): UprightPlot {
  const isLines = chart.kind === 'lines';
  const stacked = Boolean(chart.stacked) && !isLines;
  const spans = spansOf(data, stacked);
  const axis = valueAxis(data.series, spans, { round: true });
  return {
    ticks: axis.ticks.toReversed().map((tick) => ({
      text: data.numbers.compact(tick),
      y: percent(100 - axis.place(tick)),
      isZero: tick === 0,
    })),
    axis: labelAxis(data.labels.map((label, index) => chart.ticks?.[index] ?? [label])),
    bars: isLines ? [] : barsOf(data, spans, axis, stacked),
    lines: isLines ? linesOf(data, axis) : [],
    bands: data.labels.map((_, index) => bandAt(data, index, stacked)),
    isDense: data.labels.length > MOST_STOPS,
  };
}

function barsOf(
  { labels, series }: ChartData,
  spans: Span[][],
  { place }: ValueAxis,
  stacked: boolean,
): Bar[] {
  const [band, abreast] = [100 / labels.length, stacked ? 1 : series.length];
  const share = labels.length > MOST_APART ? 1 : BAR_SHARE;
  const width = Math.min((band * share) / abreast, WIDEST_BAR);
  return series.flatMap(({ colour }, at) =>
    spans[at].flatMap((span, index) => {
      const [from, to] = span.map((value) => place(value));
      if (from === to) return [];
      const x = band * (index + 0.5) + width * ((stacked ? 0 : at) - abreast / 2);
      const [y, height] = [100 - Math.max(from, to), Math.abs(to - from)];
      return { colour, x: percent(x), y: percent(y), width: percent(width), height: percent(height) };
    }),
  );
}

function linesOf({ labels, series }: ChartData, { place }: ValueAxis): Line[] {
  const zero = rounded(100 - place(0));
  return series.map(({ colour, points }) => {
    const runs: number[][][] = [];
    for (const [index, point] of points.entries()) {
      if (!point) continue;
      if (!points[index - 1]) runs.push([]);
      runs[runs.length - 1].push(
        [(100 * (index + 0.5)) / labels.length, 100 - place(point.value)].map(rounded),
      );
    }
    const areaUnder = (run: number[][]): string =>
      `M${run[0][0]},${zero} ${run.join(' ')} ${run[run.length - 1][0]},${zero}Z`;
    return {
      colour,
      path: runs.map((run) => `M${run.join(' ')}`).join(''),
      area: series.length === 1 ? runs.map(areaUnder).join('') : undefined,
      dots: runs
        .filter((run) => labels.length <= MOST_DOTS || run.length === 1)
        .flatMap((run) => run.map(([x, y]) => ({ x: percent(x), y: percent(y) }))),
    };
  });
}

function bandAt(data: ChartData, index: number, stacked: boolean): Band {
  const { labels, series } = data;
  const values = series.flatMap(({ name, colour, points }) =>
    points[index] ? { ...points[index], name, colour } : [],
  );
  const texts = values.map(({ name, text }) => (series.length > 1 ? `${name} ${text}` : text));
  return {
    label: labels[index],
    spoken: [labels[index], ...texts].join(', '),
    tenth: Math.round((10 * (index + 0.5)) / labels.length),
    link: series.length === 1 ? values[0]?.link : undefined,
    values,
    total: stacked && values.length > 1 ? addUp(data, values)?.text : undefined,
  };
}
