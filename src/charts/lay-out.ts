import type { Locale } from '../locale/locale.js';
import { dataOf, valuesOf, type ChartData } from './chart-data.js';
import type { Chart } from './chart.js';
import { foldLabels, foldSeries, MOST_COLOURS } from './fold.js';
import { horizontalBars, type HorizontalBars } from './horizontal-bars.js';
import { widthOf } from './label-axis.js';
import { shares, type Shares } from './shares.js';
import { uprightPlot, type UprightPlot } from './upright-plot.js';

const MOST_HORIZONTAL_BARS = 12;

/** In rem: about ten letters. */
const LONG_LABEL = 5;

/** What the views in shared/charts/ draw. With no plot, there was nothing to draw. */
export interface ChartLayout {
  /** All of it, with nothing folded. */
  table: ChartData;
  plot?: { view: string; model: UprightPlot | HorizontalBars | Shares };
  legend?: ChartData['series'];
  note?: string;
}

export function layOut(chart: Chart, locale: Locale): ChartLayout {
  const table = dataOf(chart, locale);
  const values = valuesOf(table.series);
  if (values.length === 0) return { table };
  const { kind = 'bars', additive = true, limit } = chart;

  // A loss, or an average, is no share of anything.
  if (kind === 'shares' && additive && values.every((value) => value >= 0)) {
    const slices = foldLabels(table, Math.min(limit ?? MOST_COLOURS, MOST_COLOURS), true);
    return { table, plot: { view: 'shares', model: shares(slices) } };
  }
  const data = foldSeries(table, additive);
  const legend = data.series.length > 1 ? data.series : undefined;
  const { horizontal = !chart.ticks && table.labels.some((label) => widthOf(label) > LONG_LABEL) } = chart;
  if (kind === 'lines' || (kind === 'bars' && !horizontal))
    return { table, legend, note: data.note, plot: { view: 'upright', model: uprightPlot(data, chart) } };
  const rows = foldLabels(data, limit ?? MOST_HORIZONTAL_BARS, additive);
  const model = horizontalBars(rows, Boolean(chart.stacked));
  return { table, legend, note: rows.note, plot: { view: 'horizontal', model } };
}
