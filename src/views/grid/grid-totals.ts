import { Locale } from '../../locale/locale.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { formatValue } from '../../model/values.js';
import { matchesOf } from '../../records/matches.js';
import type { Page } from '../../records/page.js';
import { summedField } from '../../records/sums.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { GridColumn } from './grid-parts.js';

/** `draw` gets a text for each column. Nothing, and no query, unless a column that is shown has a total. */
export function drawTotals(
  page: PageRender,
  model: ModelMetadata,
  rows: Page<object>,
  columns: readonly GridColumn[],
  draw: (totals: string[]) => Html,
): Html | undefined {
  if (!columns.some(({ total }) => total)) return undefined;
  const fields = columns.map(({ total, field, label }) =>
    total ? summedField(model, field?.name ?? label) : undefined,
  );
  const matches = matchesOf(rows);
  if (!matches || rows.items.length === 0) return undefined;
  const locale = page.get(Locale);
  return page.later(
    () => matches.sums(fields.filter((field) => field !== undefined)),
    (sums) => draw(fields.map((field) => (field ? formatValue(field, sums[field.name], locale) : ''))),
  );
}
