import type { ModelDescription } from '../model/description.js';
import type { ScaffoldContext } from '../scaffold/context.js';
import { accessCasesFor, covering, holds, isList } from '../scaffold/test-access.js';
import { casesFor } from '../scaffold/test-cases.js';
import type { PlannedTile } from './choose-tiles.js';

export interface DashboardCases {
  /** As code: someone who may see every tile. */
  user: string;
  /** A model that a factory is sure to make a record of. */
  sample?: ModelDescription;
  /** The list of each tile needs a signed-in user. */
  isPrivate: boolean;
}

export function testCasesFor(tiles: PlannedTile[], allPages: ScaffoldContext[]): DashboardCases {
  const pages = [...new Set(tiles.flatMap(({ model }) => allPages.filter((each) => each.model === model)))];
  const roles = [...new Set(pages.flatMap((context) => accessCasesFor(context).main.roles ?? []))];
  const ofTransitions = tiles
    .flatMap(({ model, options }) =>
      (model.workflow?.transitions ?? []).filter(
        ({ name }) => name === (options.transitions as string[] | undefined)?.[0],
      ),
    )
    .map((transition) => transition.roles)
    .filter(isList);
  roles.push(
    ...covering(
      ofTransitions.filter((list) => !holds(roles, list)),
      [],
    ),
  );
  const isEasy = (context: ScaffoldContext): boolean => {
    const { can, ruled } = accessCasesFor(context);
    return (
      can.create &&
      !ruled.includes('create') &&
      casesFor(context).doubts.length === 0 &&
      !context.model.tenancy?.isRoot
    );
  };
  return {
    user: `{ roles: ${JSON.stringify(roles)} }`,
    sample: pages.find(isEasy)?.model,
    isPrivate: pages.every(({ options, model }) => options.authorize || model.access?.read),
  };
}
