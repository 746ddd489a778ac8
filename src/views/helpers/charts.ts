import type { Chart } from '../../charts/chart.js';
import type { SummaryChartOptions } from '../../charts/of-summary.js';
import { Locale } from '../../locale/locale.js';
import type { Summary } from '../../records/summaries/summary.js';
import { t } from '../../support/translate.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';

/**
 * Bars, lines or shares of a summary or a description, with a table of the same values. Keyword arguments override the
 * description. `caption=false` and `table=false` are for a page that shows the title or the values itself.
 */
export function chart({ page, options }: Call, source?: Chart | Summary): Html | '' {
  const { caption = true, table = true, title, figure, by, series, ...given } = options;
  const summary = (source as Summary | undefined)?.origin && (source as Summary);
  // The page's table says why.
  if (summary?.origin.refusal) return '';
  const choices = { figure, by, series, kind: given.kind } as SummaryChartOptions;
  return page.later(
    () => Promise.all([import('../../charts/lay-out.js'), summary && describerOf(page, summary, choices)]),
    ([{ layOut }, describe]) => {
      const own = describe ? describe() : { ...source, ...(series !== undefined && { series }) };
      const chart = { ...own, ...given, ...(title !== undefined && { title: t(String(title)) }) } as Chart;
      return page.partial('charts/_chart', {
        chart,
        layout: layOut(chart, page.get(Locale)),
        caption,
        table,
      });
    },
  );
}

/** It is called while the page is drawn, since only then can a link wait for a policy. */
async function describerOf(
  page: PageRender,
  summary: Summary,
  choices: SummaryChartOptions,
): Promise<() => Chart> {
  const { chartOf } = await import('../../charts/of-summary.js');
  const { listLinks } = await import('../summaries/list-links.js');
  return () => chartOf(summary, choices, listLinks(page, summary));
}
