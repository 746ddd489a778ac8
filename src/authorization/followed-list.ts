import { parametersOf, type ParameterSource } from '../context/parameters.js';
import type { Action } from '../routing/action.js';
import type { RouteTable } from '../routing/route-table.js';
import type { ModelClass } from '../support/types.js';
import { followedBy } from './counterparts.js';

export type Showing = NonNullable<ParameterSource['shows']> & { action: Action };

/** The list of a model that an action is authorized as, if there is one. */
export function followedList(routes: RouteTable, action: Action, type: ModelClass): Showing | undefined {
  return followedBy(routes, action).flatMap((list) =>
    parametersOf(list).flatMap(({ shows }) =>
      shows?.type === type && shows.as === 'list' ? { ...shows, action: list } : [],
    ),
  )[0];
}
