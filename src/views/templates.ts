import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { entryOf, memo } from '../support/memo.js';
import type { PageRender } from './page-render.js';
import type { FindViews, View } from './view-engine.js';

type ByKind = Map<string, View | undefined>;

const templatesOf = memo<FindViews, Record<'displays' | 'editors', ByKind>>(() => ({
  displays: new Map(),
  editors: new Map(),
}));

/** The template that was chosen; else the app's or Purlin's for the field's kind, or the one that the kind names. */
export function templateFor(
  { findViews }: PageRender,
  folder: 'displays' | 'editors',
  { kind }: Field,
  chosen: unknown,
): View | string | undefined {
  if (typeof chosen === 'string') return `${folder}/${chosen}`;
  return entryOf(templatesOf(findViews)[folder], kind, () => {
    const shared = kinds[kind][folder === 'editors' ? 'editor' : 'display'];
    return findViews(`${folder}/${kind}`)[0] ?? (shared ? findViews(`${folder}/${shared}`)[0] : undefined);
  });
}
