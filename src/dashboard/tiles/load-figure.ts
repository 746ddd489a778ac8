import { percent } from '../../charts/value-axis.js';
import { Locale } from '../../locale/locale.js';
import { emptyFigures, figureText } from '../../records/summaries/shown.js';
import type { Summary } from '../../records/summaries/summary.js';
import { t } from '../../support/translate.js';
import { isMissing } from '../../support/types.js';
import { guessIcon } from '../../views/guess-icon.js';
import type { TileBody, TileContext } from '../tile.js';
import type { FigureTileOptions } from './figure-tile.js';
import { during, Stretches } from './stretches.js';
import type { TileSummary } from './summary-tile.js';
import { trendOf } from './trend.js';
import { narrowingOf, type Narrowing } from './where.js';

const PERIODS = 12;

/** In percent of the height, so that an empty period still shows. */
const LOWEST_BAR = 6;

export async function loadFigure(
  { context, lists }: TileContext,
  summary: TileSummary,
  { where, date, period = 'month', better = 'up', icon, sum }: FigureTileOptions<object>,
): Promise<TileBody> {
  const { model } = summary;
  const locale = context.get(Locale);
  const narrowing = narrowingOf(context, model, where);
  const body = async (figure: Shown | undefined, of: Narrowing, more: object): Promise<TileBody> => ({
    view: 'dashboard/_figure',
    icon: icon ?? (sum && isMoney(summary, sum) ? 'banknote' : guessIcon(model.label)),
    model: { text: figure?.text ?? t('None'), url: await lists.urlOf(model, of), ...more },
  });
  if (!date) {
    const all = await summary.run(context, narrowing, { records: 'count' });
    const [{ operation }] = all.origin.plan.figures;
    const note = t('{label}: {value}', {
      label: t(model.pluralLabel),
      value: locale.number(all.total.records as number),
    });
    return body(shown(all, all.total), narrowing, operation === 'count' ? {} : { note });
  }

  const stretches = new Stretches(model.field(date), period, locale);
  const history = await summary.run(context, during(narrowing, date, stretches.soFar(PERIODS)));
  const earlier = await summary.run(context, { ...during(narrowing, date, stretches.before()), by: [] });
  const rows = stretches.names(PERIODS).map((name) => {
    const row = history.rows.find((each) => each[`${date}:${period}`] === name);
    return shown(history, row ?? emptyFigures(history));
  });
  const [now, before] = [rows.at(-1), shown(earlier, earlier.total)];
  return body(now, during(narrowing, date, stretches.soFar()), {
    trend: before && trendOf(now?.value, before, { period, better }, locale),
    bars: barsOf(rows.map((row) => row?.value ?? 0)),
  });
}

interface Shown {
  value: number;
  text: string;
}

/** Nothing, for the average of no records. */
function shown({ origin }: Summary, { value }: Record<string, unknown>): Shown | undefined {
  return isMissing(value)
    ? undefined
    : { value: Number(value), text: figureText(origin.plan.figures[0], value, origin.locale) };
}

function isMoney({ model }: TileSummary, name: string): boolean {
  return model.findField(name)?.format?.as === 'money';
}

function barsOf(values: number[]): object[] {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const place = (value: number): number => (100 * (value - least)) / (most - least || 1);
  const band = 100 / (values.length - 0.25);
  return values.map((value, index) => {
    const height = Math.max(LOWEST_BAR, Math.abs(place(value) - place(0)));
    const top = Math.min(100 - place(Math.max(value, 0)), 100 - height);
    return {
      x: percent(index * band),
      y: percent(top),
      width: percent(0.75 * band),
      height: percent(height),
    };
  });
}
