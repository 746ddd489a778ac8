import type { Chart } from '../../charts/chart.js';
import { Locale } from '../../locale/locale.js';
import { t } from '../../support/translate.js';
import type { Html } from '../html.js';
import type { Call } from '../view-engine.js';

/**
 * Bars, lines or shares, with a table of the same values. Keyword arguments override the description.
 * `caption=false` and `table=false` are for a page that shows the title or the values itself.
 */
export function chart({ page, options }: Call, source?: Chart): Html {
  const { caption = true, table = true, title, ...overrides } = options;
  const description = { ...source, ...overrides, title: title ? t(String(title)) : source?.title } as Chart;
  return page.later(
    async () => (await import('../../charts/lay-out.js')).layOut(description, page.get(Locale)),
    (layout) => page.partial('charts/_chart', { chart: description, layout, caption, table }),
  );
}
