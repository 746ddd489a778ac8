import type { PeriodUnit } from '../../locale/calendar.js';
import { PurlinError } from '../../support/errors.js';
import type { FieldPath, ModelClass } from '../../support/types.js';
import { isIcon, unknownIcon } from '../../views/icons.js';
import { defineTile, type Tile, type TileOptions } from '../tile.js';
import type { Measure } from './measure.js';
import { TileSummary } from './summary-tile.js';
import type { Where } from './where.js';

export type FigureTileOptions<T> = TileOptions &
  Measure<T> & {
    where?: Where<T>;
    /** Keeps it to this period so far, and compares it with the same stretch of the period before. */
    date?: FieldPath<T>;
    /** Default: `month`. */
    period?: PeriodUnit;
    /** Which way the trend is good. Default: `up`. */
    better?: 'up' | 'down' | 'neither';
    /** One of Lucide's. By default it is guessed from the model. */
    icon?: string;
  };

/**
 * One number, which leads to the list behind it.
 *
 * @example
 * figureTile('Sales this month', Order, { sum: 'total', date: 'placed' })
 */
export function figureTile<T extends object>(
  title: string,
  type: ModelClass<T>,
  given: FigureTileOptions<NoInfer<T>> = {},
): Tile {
  const options = given as FigureTileOptions<object>;
  const { date, period = 'month', icon } = options;
  const summary = new TileSummary(type, options, date ? [`${date}:${period}`] : []);
  return defineTile(
    title,
    () => summary.types,
    { size: 'small', ...options },
    {
      check() {
        if (options.period && !date)
          throw new PurlinError(`It needs a date, to know what lies in this ${period}.`);
        if (icon !== undefined && !isIcon(icon)) throw new PurlinError(unknownIcon(icon));
        summary.check();
      },
      isFor: (context) => summary.isFor(context),
      load: async (context) => (await import('./load-figure.js')).loadFigure(context, summary, options),
    },
  );
}
