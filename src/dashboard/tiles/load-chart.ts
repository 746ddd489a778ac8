import { chartOf } from '../../charts/of-summary.js';
import type { PeriodUnit } from '../../locale/calendar.js';
import { Locale } from '../../locale/locale.js';
import { groupingOf } from '../../records/summaries/plan.js';
import { t } from '../../support/translate.js';
import { listLinks } from '../../views/summaries/list-links.js';
import type { TileBody, TileContext } from '../tile.js';
import type { ChartTileOptions } from './chart-tile.js';
import { during, Stretches } from './stretches.js';
import type { TileSummary } from './summary-tile.js';
import { narrowingOf } from './where.js';

const PERIODS: Record<PeriodUnit, number> = { day: 30, week: 13, month: 12, quarter: 8, year: 5 };
const LARGEST = 6;

export async function loadChart(
  { context, page, lists }: TileContext,
  tile: TileSummary,
  title: string,
  { by, series, where, kind, limit }: ChartTileOptions<object>,
): Promise<TileBody> {
  const { model } = tile;
  const { unit, field } = groupingOf(model, by);
  const [path] = String(by).split(':');
  let narrowing = narrowingOf(context, model, where);
  // Bounds of the tile's own take the place of the usual stretch, and a related record's date can have none.
  if (unit && model.findField(path) && !narrowing.ranges?.[path])
    narrowing = during(
      narrowing,
      path,
      new Stretches(field, unit, context.get(Locale)).last(limit ?? PERIODS[unit]),
    );
  // Periods and choices have an order of their own.
  const isRanked = !unit && (field.kind !== 'choice' || limit !== undefined);
  const ranking = isRanked ? { orderBy: '-value', limit: series ? undefined : (limit ?? LARGEST) } : {};
  const summary = await tile.run(context, { ...narrowing, ...ranking });
  const list = await lists.open(model.type);
  const linkOf = list?.type === model.type ? listLinks(page, summary, list) : (): undefined => undefined;
  const chart = chartOf(summary, { by, series, kind }, linkOf);
  return {
    view: 'dashboard/_chart',
    model: {
      ...chart,
      title: t(title),
      kind: kind ?? chart.kind,
      limit: isRanked && series ? (limit ?? LARGEST) : Math.max(2, chart.labels.length),
      // The title says what the values are, and so heads their column.
      series: series ? chart.series : chart.series.map((each) => ({ ...each, name: undefined })),
    },
    url: await lists.urlOf(model, narrowing),
  };
}
