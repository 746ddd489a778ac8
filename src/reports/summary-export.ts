import { kebabCase } from 'change-case';
import { DeferredResult } from '../pipeline/deferred-result.js';
import type { Summary } from '../records/summaries/summary.js';
import type { ActionResult } from '../results/action-result.js';
import { PurlinError } from '../support/errors.js';
import { t } from '../support/translate.js';
import { humanize } from '../support/words.js';
import { TABLE_TYPES, tableFile } from '../tables/table-file.js';

/**
 * A summary as a download: a heading row, and then a row for each group, with the groups' columns first.
 * `title` names the file and a workbook's sheet. By default it comes from the controller's name.
 */
export function summaryExport(
  summary: Summary<object, object>,
  format: 'csv' | 'xlsx',
  options: { title?: string } = {},
): ActionResult {
  if (!Object.hasOwn(TABLE_TYPES, format))
    throw new PurlinError(`summaryExport() writes 'csv' or 'xlsx', but was asked for ${String(format)}.`);
  return new DeferredResult('file', async (context) => {
    const { title = humanize(context.action.controller.name.replace(/(?<=.)Controller$/, '')) } = options;
    const { outputOf } = await import('./summary-output.js');
    return tableFile(context, format, {
      name: kebabCase(title),
      title: t(title),
      ...outputOf(summary as Summary),
    });
  });
}
