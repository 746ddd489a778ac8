import type { Action } from '../../src/routing/action.js';
import { ts, type TS } from './compiler.js';
import { placeOf } from './findings.js';
import type { Tools } from './page-walk.js';

/** The views and the actions that Purlin's decorators on an action, or on its controller, name by plain strings. */
export function checkDecorators({ context, controllers, finder, links }: Tools, action: Action): void {
  const method = controllers.methodOf(action);
  const place = { areaName: action.area?.name, controllerName: action.controllerName };
  const holders = method ? [method.parent, method, ...method.parameters] : [];
  const calls = holders
    .flatMap((node) => (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [])
    .map(({ expression }) => expression)
    .filter(ts.isCallExpression);
  const lookUps: Record<string, (name: string) => unknown> = {
    'HandleError.view': (name) => finder.find('view', name, place),
    'HandleError.layout': (name) => finder.find('layout', name, place),
    'FromSelection.authorizeAs': (name) => links.resolve(name, { action, isExact: true }),
  };
  for (const call of calls) {
    for (const { name, initializer } of optionsOf(call)) {
      const lookUp = lookUps[`${controllers.purlinName(call)}.${name.getText()}`];
      const found = lookUp && ts.isStringLiteral(initializer) && lookUp(initializer.text);
      if (typeof found === 'string') context.findings.add(placeOf(initializer), found);
    }
  }
}

function optionsOf(call: TS.CallExpression): TS.PropertyAssignment[] {
  return call.arguments
    .filter(ts.isObjectLiteralExpression)
    .flatMap(({ properties }) => properties.filter(ts.isPropertyAssignment));
}
