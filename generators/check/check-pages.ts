import type { Action } from '../../src/routing/action.js';
import { pathFrom } from '../app/files.js';
import { checkLayouts } from './check-layouts.js';
import type { CheckContext } from './context.js';
import { placeOf } from './findings.js';
import { PageWalk, type Tools } from './page-walk.js';
import type { Rendering } from './renderings.js';
import type { TypedView } from './views/typed-view.js';

/** Follows each action to its views, and then looks at the views that none was seen to reach. */
export function checkPages(tools: Tools, renderings: readonly Rendering[]): void {
  const { context, finder } = tools;
  const filtersChooseLayouts = context.sources.some(
    ({ text }) => /\bviewData\b/.test(text) && /\blayout\b/.test(text),
  );
  const reached = new Set<TypedView>();
  for (const rendering of renderings) {
    const { action, isPartial, place } = rendering;
    // A fragment may be shown inside any page.
    const walk = new PageWalk(
      tools,
      { areaName: action.area?.name, controllerName: action.controllerName },
      { action, isExact: !isPartial },
    );
    for (const name of rendering.names) {
      const view = finder.find('view', name, walk.place);
      if (typeof view === 'string') context.findings.add(place, view, name);
      if (typeof view !== 'object') continue;
      if (!rendering.isGeneric) walk.checkFit(view, rendering.model, place);
      if (!rendering.isGeneric) checkData(context, view, rendering);
      walk.visit(view);
      if (!isPartial)
        checkLayouts(tools, walk, view, rendering, filtersChooseLayouts || rendering.data.has('layout'));
    }
    for (const view of walk.visited.keys()) reached.add(view);
  }
  for (const view of context.ownViews) if (!reached.has(view)) walkByFolder(tools, view);
}

/** The route values of an action's `redirectToAction`. The compiler sees to the action's name. */
export function checkRedirects({ context, controllers, links }: Tools, action: Action): void {
  const { types, findings } = context;
  for (const call of controllers.callsIn(action)) {
    const [controller, name, values] = call.arguments;
    if (!controllers.purlinName(call)?.startsWith('redirectToAction') || !name) continue;
    const owner = types.of(controller).getSymbol()?.valueDeclaration;
    const names = types.textsOf(types.of(name));
    const targets = controllers.actionsOf(owner).filter((each) => names.includes(each.name));
    for (const target of targets) {
      const problem = links.missingFor(target, values && types.of(values), { action, isExact: true });
      if (problem) findings.add(placeOf(name), problem.replace('the record, or ', ''));
    }
  }
}

function checkData(
  { types, findings, root }: CheckContext,
  view: TypedView,
  { data, place }: Rendering,
): void {
  for (const [name, wanted] of view.variables) {
    const given = data.get(name);
    if (!given || types.fits(given, wanted)) continue;
    const problem = `declares @var ${name} ${types.nameOf(wanted)}, but is given ${types.nameOf(types.of(given))}`;
    findings.add(place, `${pathFrom(root, view.file.path)} ${problem}. Change one of them.`, name);
  }
}

function walkByFolder(tools: Tools, view: TypedView): void {
  const [, areaName, folder] =
    /^(?:areas\/([^/]+)\/)?views\/([^/]+)\//.exec(pathFrom(tools.context.root, view.file.path)) ?? [];
  const action = tools.routes.actions.find(
    (each) => each.area?.name === areaName && each.controllerName === folder,
  );
  const place = { areaName, controllerName: folder === 'shared' ? undefined : folder };
  new PageWalk(tools, place, { action, isExact: false }).visit(view);
}
