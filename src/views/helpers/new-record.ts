import { NEW_FIELD } from '../../binding/form-commands.js';
import { parametersOf } from '../../context/parameters.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import type { Action } from '../../routing/action.js';
import { RouteTable } from '../../routing/route-table.js';
import { memo } from '../../support/memo.js';
import { Screens } from '../../support/screens.js';
import { t } from '../../support/translate.js';
import type { ModelClass } from '../../support/types.js';
import { inSentence } from '../../support/words.js';
import type { BoundField } from '../bound-field.js';
import type { Attributes } from '../html.js';
import type { PageRender } from '../page-render.js';
import { mayReach, reachableUrl } from './link-target.js';

/** The action at the same URL: a form's page for its post, or the other way round. */
export function twinOf(routes: RouteTable, action: Action, method: 'GET' | 'POST'): Action | undefined {
  return routes
    .actionsOf(action.controller)
    .find((other) => other.method === method && other.paths[0] === action.paths[0]);
}

/** The `new` page of the model that a reference points to: in this area, else anywhere. */
export function newRecordPageOf(routes: RouteTable, field: Field, here: Action): Action | undefined {
  if (!field.target || field.kind === 'rows') return undefined;
  const pages = newPagesOf(routes).get(field.target()) ?? [];
  return pages.find(({ area }) => area === here.area) ?? pages[0];
}

/** What the button beside a reference needs, where the user may create its record and can be brought back. */
export function newRecordButton(
  page: PageRender,
  { metadata, name }: BoundField,
): { label: string; button: Attributes } | undefined {
  if (!page.get(Screens).createRelated) return undefined;
  const { action: here } = page.context;
  const routes = page.get(RouteTable);
  const action = here && newRecordPageOf(routes, metadata, here);
  if (!action || !formOf(twinOf(routes, here, 'POST')) || !twinOf(routes, here, 'GET')) return undefined;
  const url = mayReach(page, twinOf(routes, action, 'POST') as Action) && reachableUrl(page, action);
  if (!url) return undefined;
  const { label, nameFields } = ModelMetadata.targetOf(metadata);
  return {
    label: t('New {thing}', { thing: inSentence(t(label)) }),
    button: {
      name: NEW_FIELD,
      value: name,
      'data-new-record': url,
      'data-narrowed': Boolean(metadata.choicesWhere),
      'data-name-field': nameFields.length === 1 && nameFields[0].name,
    },
  };
}

const newPagesOf = memo((routes: RouteTable): Map<ModelClass, Action[]> => {
  const pages = new Map<ModelClass, Action[]>();
  for (const action of routes.actions.filter(({ method, name }) => method === 'GET' && name === 'new')) {
    const form = formOf(twinOf(routes, action, 'POST'));
    if (form?.isNew) pages.set(form.type, [...(pages.get(form.type) ?? []), action]);
  }
  return pages;
});

function formOf(post: Action | undefined): { type: ModelClass; isNew: boolean } | undefined {
  return post && parametersOf(post).find(({ binds }) => binds)?.binds;
}
