import { APP_MODULE } from '../scaffold/area.js';
import type { ScaffoldContext } from '../scaffold/context.js';
import { accessCasesFor, covering } from '../scaffold/test-access.js';
import { workflowCasesFor } from '../scaffold/test-workflow.js';
import type { Report } from './design.js';

/** What a report's generated test needs to know. */
export function testValuesFor(pages: ScaffoldContext, { figures, roleLists }: Report): object {
  const rights = accessCasesFor(pages);
  const { main, can, personas } = rights;
  const { tenancy } = pages.model;
  const roles = covering(
    [...(main.roles ?? []).map((role) => [role]), ...roleLists.filter(({ length }) => length > 0)],
    tenancy?.seeAll ?? [],
  );
  // A factory makes no children, and a member of an optional value may be missing.
  const checked = figures.find(
    ({ operation, of, list }) =>
      list?.kind !== 'collection' &&
      (operation === 'count' || (operation === 'sum' && of?.steps.length === (list ? 2 : 1))),
  );
  return {
    appModule: APP_MODULE,
    user: roleLists.length > 0 ? `{ roles: ${JSON.stringify(roles)} }` : main.user,
    canCreate: can.create && !tenancy?.isRoot,
    checked,
    workflow: workflowCasesFor(pages, rights),
    outsider: personas.find(({ may, untested }) => ![...may, ...untested].includes('read')),
  };
}
