import { apiActions } from '../api/api.js';
import { parametersOf } from '../context/parameters.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { Action } from '../routing/action.js';
import type { RouteTable } from '../routing/route-table.js';
import type { ModelClass } from '../support/types.js';

/** A model's list, and the page in the same controller that shows one of its records. */
export interface SearchedList {
  model: ModelMetadata;
  index: Action;
  details: Action;
}

export function searchedListsOf(routes: RouteTable, except: readonly ModelClass[]): SearchedList[] {
  return routes.actions.flatMap((index) => {
    const type = index.name === 'index' && !apiActions.nearestTo(index) && typeShownBy(index, 'list');
    if (!type || except.includes(type)) return [];
    const details = routes
      .actionsOf(index.controller)
      .find((action) => action.name === 'details' && typeShownBy(action, 'record') === type);
    return details ? [{ model: ModelMetadata.of(type), index, details }] : [];
  });
}

function typeShownBy(action: Action, as: 'list' | 'record'): ModelClass | undefined {
  if (action.method !== 'GET') return undefined;
  return parametersOf(action).find(({ shows }) => shows?.as === as)?.shows?.type;
}
