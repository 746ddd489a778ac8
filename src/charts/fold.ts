import { sum } from '../model/business/exact.js';
import { t } from '../support/translate.js';
import { colourAt, type ChartData, type Point } from './chart-data.js';

/** More colours than these cannot be told apart by everyone. */
export const MOST_COLOURS = 6;

export const OTHER_COLOUR = 'series-other';

export interface Folded extends ChartData {
  /** Says what was left out, because it could not be added up. */
  note?: string;
}

type Points = (Point | undefined)[];

/** Keeps the largest series, and adds up the others. */
export function foldSeries(data: ChartData, additive: boolean): Folded {
  if (data.series.length <= MOST_COLOURS) return data;
  const [kept, rest] = split(
    data.series.map(({ points }) => points),
    MOST_COLOURS - Number(additive),
  );
  const series = kept.map((at, index) => ({ ...data.series[at], colour: colourAt(index) }));
  if (!additive) return { ...data, series, note: largestOf(kept.length, data.series.length) };
  const points = data.labels.map((_, index) =>
    addUp(
      data,
      rest.map((at) => data.series[at].points[index]),
    ),
  );
  return { ...data, series: [...series, { name: t('Other'), colour: OTHER_COLOUR, points }] };
}

/** Keeps the labels with the largest values, and adds up the others. */
export function foldLabels(data: Folded, limit: number, additive: boolean): Folded {
  if (data.labels.length <= limit) return data;
  const groups = data.labels.map((_, index) => data.series.map(({ points }) => points[index]));
  const [kept, rest] = split(data.hasOther ? groups.slice(0, -1) : groups, limit - Number(additive));
  if (data.hasOther) rest.push(groups.length - 1);
  const labels = kept.map((at) => data.labels[at]);
  const series = data.series.map((each) => {
    const other = additive
      ? [
          addUp(
            data,
            rest.map((at) => each.points[at]),
          ),
        ]
      : [];
    return { ...each, points: [...kept.map((at) => each.points[at]), ...other] };
  });
  return additive
    ? { ...data, labels: [...labels, t('Other')], series, hasOther: true }
    : { ...data, labels, series, note: largestOf(limit, data.labels.length) };
}

/** The places of the largest groups, in their first order, and those of the rest. */
function split(groups: Points[], count: number): [number[], number[]] {
  const sizes = groups.map((points) => points.reduce((size, point) => size + Math.abs(point?.value ?? 0), 0));
  const ranked = [...sizes.keys()].sort((one, other) => sizes[other] - sizes[one]);
  return [ranked.slice(0, count).sort((one, other) => one - other), ranked.slice(count)];
}

export function addUp({ numbers }: ChartData, points: Points): Point | undefined {
  if (!points.some(Boolean)) return undefined;
  const exact = sum(points, (point) => point?.exact).toFixed();
  return { value: Number(exact), exact, text: numbers.full(exact) };
}

function largestOf(shown: number, count: number): string {
  return t('The largest {shown} of {count} are shown.', { shown, count });
}
