import { chartKinds, type ChartKind } from '../../charts/chart.js';
import type { GroupName } from '../../records/summaries/query.js';
import { PurlinError } from '../../support/errors.js';
import type { ModelClass } from '../../support/types.js';
import { defineTile, type Tile, type TileOptions } from '../tile.js';
import type { Measure } from './measure.js';
import { TileSummary } from './summary-tile.js';
import type { Where } from './where.js';

const MOST_POINTS = 400;

export type ChartTileOptions<T> = TileOptions &
  Measure<T> & {
    /** The group along the axis: `customer`, or `placed:month`. */
    by: GroupName<T>;
    /** A second group, with a colour for each of its values. */
    series?: GroupName<T>;
    where?: Where<T>;
    kind?: ChartKind;
    /** How many periods, up to the present one; or how many of the largest groups. */
    limit?: number;
  };

/**
 * A chart of a summary. Each bar, point or share leads to its records.
 *
 * @example
 * chartTile('Sales by month', Order, { by: 'placed:month', sum: 'total' })
 */
export function chartTile<T extends object>(
  title: string,
  type: ModelClass<T>,
  given: ChartTileOptions<NoInfer<T>>,
): Tile {
  const options = given as unknown as ChartTileOptions<object>;
  const { by, series, kind = 'bars', limit = 2 } = options;
  const summary = new TileSummary(type, options, series ? [by, series] : [by]);
  const size = String(by).includes(':') ? 'wide' : 'normal';
  return defineTile(
    title,
    () => summary.types,
    { size, ...options },
    {
      check() {
        if (!chartKinds.includes(kind))
          throw new PurlinError(`Its kind must be one of ${chartKinds.join(', ')}.`);
        if (kind === 'shares' && series) throw new PurlinError('Shares cannot have series. Use bars.');
        if (!Number.isInteger(limit) || limit < 2 || limit > MOST_POINTS)
          throw new PurlinError(`Its limit must be a whole number from 2 to ${MOST_POINTS}.`);
        summary.check();
      },
      isFor: (context) => summary.isFor(context),
      load: async (context) => (await import('./load-chart.js')).loadChart(context, summary, title, options),
    },
  );
}
