import { BadRequestException, ForbiddenException } from '@nestjs/common';
import type { Request } from 'express';
import { Antiforgery } from '../authorization/antiforgery.js';
import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import { NOT_TEXT } from '../http/request-values.js';
import { readText, Unreadable } from '../model/conversion.js';
import { localRedirect, type RedirectResult } from '../results/redirect-result.js';
import type { Action } from '../routing/action.js';
import type { RouteMatcher } from '../routing/route-matcher.js';
import { Attached } from '../support/attached.js';
import { t } from '../support/translate.js';
import { GridState, VIEWS_FIELD } from './grid-state.js';
import { listNameOf, SavedViews, UNNAMED } from './saved-views.js';

/*
 * A change to a user's views is posted to the list's own URL, so that no controller needs an action for it.
 * It is routed as a GET of that list, and so whatever would refuse the page refuses the change too.
 */

export const LONGEST_NAME = 60;
const LONGEST_QUERY = 8000;
const MARK = new RegExp(`[?&]${VIEWS_FIELD}=`);

const rerouted = new Attached<Request, true>();

export function listsRecords(action: Action): boolean {
  return parametersOf(action).some(({ uses }) => uses?.as === 'list');
}

export function isViewChange(request: Request, matcher: RouteMatcher): boolean {
  if (request.method !== 'POST' || !MARK.test(request.url)) return false;
  const action = matcher.actionFor(request, 'GET');
  return action !== undefined && listsRecords(action);
}

/** Once its body has been read. */
export function routeToList(request: Request): void {
  rerouted.set(request, true);
  request.method = 'GET';
}

/** Makes the change in place of the page, if the request is one for the grid with this prefix. */
export function answerViewChange(context: ActionContext, prefix: string): void {
  const { state, request } = context;
  if (!rerouted.get(request) || context.parent || (state.body.first('grid') ?? '') !== prefix) return;
  context.get(Antiforgery).check(state);
  // As a look-up is, it is answered only where the page offers it.
  context.lookUp = {
    control: prefix + VIEWS_FIELD,
    async answer(isDrawn) {
      request.method = 'POST';
      if (!state.user) throw new ForbiddenException(t('Sign in to save a view.'));
      if (!isDrawn) throw new BadRequestException('This list keeps no views. Give its grid views=true.');
      return change(context, new GridState(request, prefix));
    },
  };
}

async function change({ state, action }: ActionContext, grid: GridState): Promise<RedirectResult> {
  const [views, list] = [SavedViews.of(state), listNameOf(action, grid.prefix)];
  const { body } = state;
  if (body.get('remove')) {
    await views.remove(state, list, nameIn(body.first('remove')));
    return localRedirect(grid.with({})).notice('View removed.');
  }
  const posted = body.get(`${grid.prefix}columns`) ?? [];
  const columns = (posted === NOT_TEXT ? [] : posted).map((name): [string, string] => ['columns', name]);
  const name = body.get('name') ? nameIn(body.first('name')) : UNNAMED;
  const query =
    name === UNNAMED ? columns : [...grid.settings.filter(([own]) => own !== 'columns'), ...columns];
  if (JSON.stringify(query).length > LONGEST_QUERY)
    throw new BadRequestException(t('This view is too long to save. Remove some of its filters.'));
  await (body.get('reset') ? views.remove(state, list, UNNAMED) : views.save(state, { list, name, query }));
  if (name === UNNAMED) return localRedirect(grid.with({ columns: undefined }));
  return localRedirect(grid.withSettings(query)).notice('View saved.');
}

function nameIn(typed = ''): string {
  const name = typed.trim();
  if (name && name.length <= LONGEST_NAME && !(readText(name) instanceof Unreadable)) return name;
  throw new BadRequestException(
    t('Give the view a name of at most {count} characters.', { count: LONGEST_NAME }),
  );
}
