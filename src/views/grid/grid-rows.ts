import { Locale } from '../../locale/locale.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';
import { formatValue } from '../../model/values.js';
import { readProperty } from '../../support/types.js';
import { displayOf } from '../helpers/displays.js';
import { actionShowing, linkerTo, siblingOf } from '../helpers/link-target.js';
import { isArchived } from '../../records/rules/locks.js';
import { t } from '../../support/translate.js';
import { html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { GridColumn, GridParts } from './grid-parts.js';

/** What `_grid.njk` gets for each record. */
export interface GridRow {
  key?: RecordKey;
  name: string;
  cells: unknown[];
  editUrl?: string;
  deleteUrl?: string;
  selected: boolean;
  tickable: boolean;
  ticked: boolean;
  /** The editable fields that are locked in this row. */
  locked?: string;
  selectUrl?: string;
}

type DrawCell = (record: object, url: string | undefined, name: string) => unknown;

export function drawRows(
  page: PageRender,
  model: ModelMetadata,
  records: readonly object[],
  { columns, actions }: GridParts,
): GridRow[] {
  const details = actionShowing(page, model.type, 'record')?.action;
  const toDetails = linkerTo(page, details);
  const [toEdit, toDelete] = ['edit', 'delete'].map((name) =>
    linkerTo(page, actions ? siblingOf(page, details, name) : undefined),
  );
  const drawers = columns.map((column, position) => drawerOf(page, column, position === 0));
  if (drawers.length > 0) drawers[0] = markingArchived(drawers[0], model, columns[0].field);
  return records.map((record) => {
    const key = model.keys.length > 0 ? model.keyOf(record) : undefined;
    const route = { id: key };
    const url = toDetails(route, record);
    const name = model.nameOf(record);
    return {
      key,
      name,
      cells: drawers.map((draw) => draw(record, url, name)),
      editUrl: toEdit(route, record),
      deleteUrl: toDelete(route, record),
      selected: false,
      tickable: false,
      ticked: false,
      locked: undefined,
      selectUrl: undefined,
    };
  });
}

function drawerOf(page: PageRender, { field, draw, template }: GridColumn, isFirst: boolean): DrawCell {
  if (draw && isFirst) return (record, url, name) => leadingTo(url, draw(record), name);
  if (draw || !field) return (record) => draw?.(record);
  const [display, locale] = [displayOf(page, field, template), page.get(Locale)];
  if (!isFirst) return display;
  // The first column leads to the record, so it holds plain text and no link of its own.
  return (record, url, name) => {
    if (!url) return display(record);
    const text = formatValue(field, readProperty(record, field.name), locale) || name;
    return html`<a href="${url}">${text}</a>`;
  };
}

/** The first cell says so when its row is archived, or the record that it names is. */
function markingArchived(draw: DrawCell, model: ModelMetadata, field?: Field): DrawCell {
  const target = field?.kind === 'reference' ? ModelMetadata.targetOf(field) : undefined;
  if (!model.archiveField && !target?.archiveField) return draw;
  return (record, url, name) => {
    // With no link, the cell is the reference's own display, which has the mark.
    const related = field && target && url && (readProperty(record, field.name) as object | null);
    const isMarked = isArchived(model, record) || (related && isArchived(target, related));
    const cell = draw(record, url, name);
    return isMarked ? html`${cell} <span class="badge">${t('Archived')}</span>` : cell;
  };
}

/** A link cannot hold another, nor a control, nor a gap that may become one. It then stands beside them. */
function leadingTo(url: string | undefined, cell: Html, name: string): Html {
  const markup = String(cell);
  if (!url || markup.includes(String(html`href="${url}"`))) return cell;
  if (!/<(a|button|input|select|textarea|form|details)\b|<!--/i.test(markup))
    return html`<a href="${url}">${markup.trim() ? cell : name}</a>`;
  return html`${cell} <a href="${url}" aria-label="${t('Open {name}', { name })}">${t('Open')}</a>`;
}
