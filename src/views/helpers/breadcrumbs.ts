import { EditForm } from '../../binding/form.js';
import { parametersOf } from '../../context/parameters.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Action } from '../../routing/action.js';
import { memo } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import type { ModelClass } from '../../support/types.js';
import { humanize } from '../../support/words.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';
import { reachableUrl, siblingOf } from './link-target.js';

interface Crumb {
  label: string;
  url?: string;
}

/**
 * The way to this page: its area, its list, its record, and last its `title`, with no URL.
 * It leaves out what the user may not open, and is empty for a page that has no list or record above it.
 */
export function breadcrumbs({ page }: Call, title?: unknown, model?: unknown): Crumb[] {
  const here = page.context.action;
  if (!here || !title) return [];
  const above = [listCrumb(page, here), recordCrumb(page, here, model)].filter(
    (crumb) => crumb !== undefined,
  );
  if (above.length === 0) return [];
  const area = here.area ? [{ label: t(here.area.label ?? humanize(here.area.name)) }] : [];
  return [...area, ...above, { label: title as string }];
}

const listLabelOf = memo((index: Action): string | undefined => {
  const entry = index.area?.navigation?.find(
    ({ controller, action = 'index' }) => controller === index.controller && action === 'index',
  );
  const type = typeShownBy(index);
  return entry?.label ?? (type && ModelMetadata.of(type).pluralLabel);
});

function listCrumb(page: PageRender, here: Action): Crumb | undefined {
  const index = siblingOf(page, here, 'index');
  const label = index && index !== here && listLabelOf(index);
  const url = label && reachableUrl(page, index);
  return url ? { label: t(label), url } : undefined;
}

function recordCrumb(page: PageRender, here: Action, model: unknown): Crumb | undefined {
  const details = siblingOf(page, here, 'details');
  const type = details && details !== here && typeShownBy(details);
  const record: unknown = model instanceof EditForm ? model.original : model;
  if (!type || !(record instanceof type)) return undefined;
  const metadata = ModelMetadata.of(type);
  const url = metadata.keys.length > 0 && reachableUrl(page, details, record);
  return url ? { label: metadata.nameOf(record), url } : undefined;
}

const typeShownBy = memo(
  (action: Action): ModelClass | undefined => parametersOf(action).find(({ shows }) => shows)?.shows?.type,
);
