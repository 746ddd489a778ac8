import { kebabCase } from 'change-case';
import { DeferredResult } from '../pipeline/deferred-result.js';
import type { Summary } from '../records/summaries/summary.js';
import type { ActionResult } from '../results/action-result.js';
import { t } from '../support/translate.js';
import { humanize } from '../support/words.js';
import { formatAskedBy, tableFile } from '../tables/table-file.js';

export interface SummaryExportOptions {
  /** Default: CSV where the path ends in `.csv`, and otherwise a workbook. */
  format?: 'csv' | 'xlsx';
  /** Names the file, and a workbook's sheet. Default: the controller's name. */
  title?: string;
}

/**
 * A summary as a download: a heading row, and then a row for each group, with the groups' columns first.
 *
 * @example
 * \@Get(['export.csv', 'export.xlsx'])
 * async export(\@FromFilters(Order) query: GridQuery<Order>) {
 *   return summaryExport(await this.summary(query));
 * }
 */
export function summaryExport(
  summary: Summary<object, object, object>,
  options: SummaryExportOptions = {},
): ActionResult {
  return new DeferredResult('file', async (context) => {
    const {
      format = formatAskedBy(context.request),
      title = humanize(context.action.controller.name.replace(/(?<=.)Controller$/, '')),
    } = options;
    const { outputOf } = await import('./summary-output.js');
    return tableFile(context, format, {
      name: kebabCase(title),
      title: t(title),
      ...outputOf(summary as Summary),
    });
  });
}
