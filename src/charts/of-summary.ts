import type { Locale } from '../locale/locale.js';
import { decimal, sum } from '../model/business/exact.js';
import { kinds } from '../model/kinds.js';
import type { Grouping, PlannedFigure } from '../records/summaries/plan.js';
import {
  emptyFigures,
  fieldOfFigure,
  figureHeading,
  figureText,
  filledSubtotals,
  groupHeading,
  groupLabel,
} from '../records/summaries/shown.js';
import type { Summary } from '../records/summaries/summary.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import { inSentence } from '../support/words.js';
import type { Chart, ChartSeries } from './chart.js';
import { periodTicks } from './period-ticks.js';

type Row = Record<string, unknown>;

export interface SummaryChartOptions {
  /** By its name in the query; or several, as one series each. By default, the first that is not a count. */
  figure?: string | readonly string[];
  /** The group along the axis. By default, the one that is a period, or else the first. */
  by?: string;
  /** The group whose values become the series, or false for none. By default, the next one, unless `by` is given. */
  series?: string | false;
  kind?: Chart['kind'];
}

/** `linkOf` gives the list of a row's records. */
export function chartOf(
  summary: Summary,
  options: SummaryChartOptions,
  linkOf: (row: Row) => string | undefined,
): Chart {
  const { plan, locale, isCut } = summary.origin;
  const figures = figuresOf(plan.figures, options.figure);
  const [axis, second] = groupsOf(plan.groupings, options, figures.length > 1 || options.kind === 'shares');
  // With no records at all, a row of empty periods would only be a bare axis.
  const rows = summary.rows.length > 0 ? filledSubtotals(summary, axis) : [];
  const seriesOf = (name: string, figure: PlannedFigure, cells: (Row | undefined)[]): ChartSeries => {
    const values = cells.map((row) => (row ?? emptyFigures(summary))[figure.name] as string | number | null);
    return {
      name,
      values,
      texts: values.map((value) => figureText(figure, value, locale)),
      links: cells.map((row) => row && linkOf(row)),
    };
  };
  const [first] = figures;
  const additive = figures.every(({ operation }) => operation === 'count' || operation === 'sum');
  const formats = new Set(figures.map((figure) => JSON.stringify(fieldOfFigure(figure).format)));
  const chart: Chart = {
    title: t('{figure} by {group}', { figure: figureHeading(first), group: inSentence(groupHeading(axis)) }),
    kind: axis.unit && !additive ? 'lines' : 'bars',
    heading: groupHeading(axis),
    labels: rows.map((row) => groupLabel(axis, row[axis.name], locale)),
    ticks:
      axis.unit &&
      periodTicks(
        axis.unit,
        rows.map((row) => row[axis.name] as string | null),
        locale,
      ),
    horizontal: !axis.unit,
    stacked: additive && second !== undefined,
    additive,
    format: formats.size === 1 ? fieldOfFigure(first).format : undefined,
    series: second
      ? crossed(summary, rows, axis, second, locale).map(({ name, cells }) => seriesOf(name, first, cells))
      : figures.map((figure) => seriesOf(figureHeading(figure), figure, rows)),
  };
  return isCut && additive && options.kind === 'shares'
    ? withRest(chart, summary.total[first.name] as string)
    : chart;
}

/** For each value of the second group, its subtotal at each of these rows. */
function crossed(
  summary: Summary,
  rows: Row[],
  axis: Grouping,
  second: Grouping,
  locale: Locale,
): { name: string; cells: (Row | undefined)[] }[] {
  const placeOf = (one: Row, other: Row): string => JSON.stringify([one[axis.name], other[second.name]]);
  const cells = new Map(summary.subtotals(axis.name, second.name).map((cell) => [placeOf(cell, cell), cell]));
  return summary.subtotals(second.name).map((group) => ({
    name: groupLabel(second, group[second.name], locale),
    cells: rows.map((row) => cells.get(placeOf(row, group))),
  }));
}

/** Shares must be of the whole, and so include the groups that a limit left out. */
function withRest(chart: Chart, total: string): Chart {
  const [series] = chart.series;
  const rest = decimal(total).minus(sum(series.values, (value) => value));
  return {
    ...chart,
    labels: [...chart.labels, t('Other')],
    series: [{ ...series, values: [...series.values, rest.toFixed()] }],
    endsInOther: true,
  };
}

function figuresOf(all: readonly PlannedFigure[], wanted: SummaryChartOptions['figure']): PlannedFigure[] {
  const numeric = all.filter((figure) => kinds[fieldOfFigure(figure).kind].numeric);
  const usual = numeric.find(({ operation }) => operation !== 'count') ?? numeric.at(0);
  const names = wanted?.length ? [wanted].flat() : [usual?.name ?? all[0].name];
  return names.map((name) => named(numeric, name, 'figure that is a number and is'));
}

function groupsOf(
  all: readonly Grouping[],
  { by, series }: SummaryChartOptions,
  isOneSeries: boolean,
): Grouping[] {
  if (all.length === 0)
    throw new PurlinError("A chart needs a summary with groups. Give its query by: ['status'], or the like.");
  const axis = by
    ? named(all, by, 'group')
    : (all.find(({ unit, name }) => unit && name !== series) ??
      all.find(({ name }) => name !== series) ??
      all[0]);
  const others = all.filter((grouping) => grouping !== axis);
  if (series === false || isOneSeries || (by && !series)) return [axis];
  return [axis, ...(series ? [named(others, series, 'other group')] : others.slice(0, 1))];
}

function named<T extends { name: string }>(all: readonly T[], name: string, what: string): T {
  const found = all.find((each) => each.name === name);
  if (found) return found;
  const known = all.map((each) => each.name).join(', ') || 'none';
  throw new PurlinError(`The chart's summary has no ${what} named "${name}". It has: ${known}.`);
}
