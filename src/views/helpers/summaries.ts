import { GridState } from '../../lists/grid-state.js';
import { listFieldsOf } from '../../records/reading.js';
import type { Summary } from '../../records/summaries/summary.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { inSentence } from '../../support/words.js';
import { readableParts } from '../grid/draw-grid.js';
import { describeTools } from '../grid/grid-tools.js';
import type { Html } from '../html.js';
import type { Call } from '../view-engine.js';
import { collectParts } from './grids.js';

/** A list's search box and filters, for a summary whose action takes `@FromFilters`. Its body names the filters. */
export function summaryFilters(call: Call, summary: Summary | undefined): Html {
  const { page } = call;
  const { plan, conditions } = required(summary, 'summaryFilters').origin;
  const { model } = plan;
  const parts = readableParts(model, collectParts(call, model));
  const state = new GridState(page.context.state.request, '');
  const tools = describeTools(page, state, parts, listFieldsOf(model, conditions.fields), conditions);
  const grid = { id: page.unusedId('summary'), things: inSentence(t(model.pluralLabel)), ...tools };
  return page.partial('_summary-filters', { grid });
}

/** The groups with their subtotals, each figure a link to its records. `columns` names a group to lay out side by side. */
export function summaryTable({ page, options }: Call, summary: Summary | undefined): Html {
  const given = required(summary, 'summaryTable');
  const across = options.columns ? String(options.columns) : undefined;
  return page.later(
    () => import('../summaries/describe-table.js'),
    ({ describeTable }) => page.partial('_summary-table', { table: describeTable(page, given, across) }),
  );
}

function required(summary: Summary | undefined, helper: string): Summary {
  if (summary?.origin) return summary;
  throw new PurlinError(`${helper}() needs a Summary, such as summarize() gives.`);
}
