import { parametersOf } from '../../src/context/parameters.js';
import { workflowOf } from '../../src/model/business/workflow.js';
import type { Action } from '../../src/routing/action.js';
import type { TS } from './compiler.js';
import { placeOf } from './findings.js';
import type { Tools } from './page-walk.js';
import { suggest } from './suggest.js';

/** The names of transitions in actions, which the compiler cannot check. False if the app would not start. */
export function checkTransitions(tools: Tools): boolean {
  const { routes, controllers, context } = tools;
  let wouldStart = true;
  for (const action of routes.actions) {
    for (const { type, transition: name } of parametersOf(action).flatMap(({ uses }) => uses ?? [])) {
      if (name === undefined) continue;
      const known = [...(workflowOf(type)?.transitions.keys() ?? [])];
      if (!known.includes(name)) {
        const advice = known.length > 0 ? suggest(name, known, 'It has') : 'Give it a @Workflow.';
        context.findings.add(
          controllers.placeOf(action),
          `${type.name} has no transition "${name}". ${advice}`,
        );
        wouldStart = false;
      }
      for (const call of transitionCallsIn(tools, action).filter((each) => each.name !== name)) {
        const isOwn = context.types.of(call.record).getSymbol()?.name === type.name;
        if (isOwn && !known.includes(call.name))
          context.findings.add(
            placeOf(call.node),
            `${type.name} has no transition "${call.name}". ${suggest(call.name, known, 'It has')}`,
          );
      }
    }
  }
  return wouldStart;
}

/** Each `runTransition` of an action whose name is known. */
export function transitionCallsIn(
  { controllers, context }: Tools,
  action: Action,
): { name: string; node: TS.Expression; record: TS.Expression }[] {
  return controllers.callsIn(action).flatMap((call) => {
    const [, record, node] = call.arguments;
    if (!node || controllers.purlinName(call) !== 'runTransition') return [];
    return context.types.textsOf(context.types.of(node)).map((name) => ({ name, node, record }));
  });
}
