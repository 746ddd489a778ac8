import { isLocalUrl } from '../http/local-url.js';
import type { Locale } from '../locale/locale.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import { isMissing } from '../support/types.js';
import { chartKinds, type Chart, type ChartSeries } from './chart.js';
import { ChartNumbers } from './numbers.js';

export interface Point {
  value: number;
  /** As it was given, for exact sums. */
  exact: number | string;
  text: string;
  link?: string;
}

export interface Series {
  name: string;
  /** The class that gives it its colour. */
  colour: string;
  points: (Point | undefined)[];
}

export interface ChartData {
  labels: string[];
  series: Series[];
  numbers: ChartNumbers;
  /** Whether the last label stands for several. */
  hasOther?: boolean;
}

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Checks a description, and gives each of its values a text. */
export function dataOf(chart: Chart, locale: Locale): ChartData {
  check(chart);
  const places = chart.series
    .flatMap(({ values }) => values)
    .reduce<number>((most, value) => Math.max(most, placesOf(value)), 0);
  const numbers = new ChartNumbers(locale, chart.format, places);
  const pointsOf = ({ values, texts, links }: ChartSeries): Series['points'] =>
    values.map((exact, index) => {
      if (isMissing(exact)) return undefined;
      const [text = numbers.full(exact), link] = [texts?.[index], links?.[index]];
      return { value: Number(exact), exact, text, link: isWebUrl(link) ? link : undefined };
    });
  return {
    labels: chart.labels.map((label) => String(label ?? '')),
    series: chart.series.map((series, index) => ({
      name:
        series.name ??
        (chart.series.length === 1 ? chart.title : t('Series {number}', { number: index + 1 })),
      colour: colourAt(index),
      points: pointsOf(series),
    })),
    numbers,
    hasOther: chart.endsInOther,
  };
}

export function colourAt(index: number): string {
  return `series-${index + 1}`;
}

export function valuesOf(series: readonly Series[]): number[] {
  return series.flatMap(({ points }) => points.flatMap((point) => point?.value ?? []));
}

/** Only a decimal's text says how many places it is meant to have. */
function placesOf(value: unknown): number {
  return typeof value === 'string' ? (/\.(\d+)$/.exec(value)?.[1].length ?? 0) : 0;
}

/** A link may come from a record, and must not run a script. */
function isWebUrl(link: string | undefined): boolean {
  return isLocalUrl(link) || /^(https?:\/\/|[?#])/i.test(String(link));
}

function check(chart: Chart): void {
  if (!Array.isArray(chart.labels) || !Array.isArray(chart.series))
    throw new PurlinError(
      'chart() needs a summary, or a description with a list of labels and a list of series.',
    );
  if (!chart.title)
    throw new PurlinError('A chart needs a title, as in chart(model, title="Sales by month").');
  const refuse = (problem: string): never => {
    throw new PurlinError(`The chart "${chart.title}" ${problem}`);
  };
  if (chart.kind !== undefined && !chartKinds.includes(chart.kind))
    refuse(`has the kind "${chart.kind}". Choose one of ${chartKinds.join(', ')}.`);
  if (chart.limit !== undefined && !(Number.isInteger(chart.limit) && chart.limit >= 2))
    refuse(`has the limit ${chart.limit}. Give a whole number of 2 or more.`);
  if (chart.kind === 'shares' && chart.series.length > 1)
    refuse(`has ${chart.series.length} series, but shares are of one. Use stacked bars.`);
  for (const { values } of chart.series as ChartSeries[]) {
    if (values?.length !== chart.labels.length)
      refuse(
        `has ${chart.labels.length} labels, but a series with ${values?.length ?? 0} values. Give null for a gap.`,
      );
    for (const value of values)
      if (!isMissing(value) && !(NUMBER.test(String(value)) && Number.isFinite(Number(value))))
        refuse(`has the value "${value}", which is not a number. Give null for a gap.`);
  }
}
