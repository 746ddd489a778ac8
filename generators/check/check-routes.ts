import { HOST_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import { parse, pathToRegexp, type Token } from 'path-to-regexp';
import { titleOf, type Action } from '../../src/routing/action.js';
import { answers } from '../../src/routing/route-matcher.js';
import { messageOf } from '../../src/support/errors.js';
import { descendantsOf, ts } from './compiler.js';
import { placeOf } from './findings.js';
import type { Tools } from './page-walk.js';

/** Stands for any value, as no route spells it out. */
const ANY_VALUE = '\u0001';

/** Routes that can never answer, because an earlier one takes all their requests. */
export function checkRoutes({ routes, controllers, context }: Tools): void {
  const all = routes.actions
    .filter((action) => !isChosenByMore(action))
    .flatMap((action) => action.paths.flatMap((path) => routeOf(action, path)));
  for (const [index, { action, path, samples }] of all.entries()) {
    const rival = all
      .slice(0, index)
      .find(
        (earlier) =>
          earlier.action !== action &&
          answers(earlier.action, action.method) &&
          samples.every((sample) => earlier.pattern.test(sample)),
      );
    if (!rival) continue;
    const advice =
      all[index].pattern.test(rival.samples[0]) && rival.action.method === action.method
        ? 'Give one of them another path.'
        : `Put it before that ${rival.action.controller === action.controller ? 'action' : 'controller'}.`;
    context.findings.add(
      controllers.placeOf(action),
      `${action.method} ${path} never reaches ${titleOf(action)}: ${titleOf(rival.action)} (${rival.path}) answers first. ${advice}`,
    );
  }
}

/** An area's menu names actions by plain strings, which the compiler cannot check. */
export function checkNavigation({ routes, controllers, context }: Tools): void {
  for (const area of routes.areas) {
    const source = controllers.classNamed(area.type.name, area.name);
    for (const { controller, action = 'index', label } of area.navigation ?? []) {
      try {
        routes.action(controller, action);
      } catch (error) {
        const entry =
          source && descendantsOf(source, ts.isStringLiteral).findLast(({ text }) => text === label);
        const node = entry ?? source ?? context.sources[0];
        context.findings.add(
          placeOf(node),
          `The navigation's "${label}" leads nowhere. ${messageOf(error)}`,
          label,
        );
      }
    }
  }
}

function isChosenByMore({ controller, handler }: Action): boolean {
  return [controller, handler].some((target) =>
    [HOST_METADATA, VERSION_METADATA].some((key) => Reflect.getMetadata(key, target)),
  );
}

function routeOf(
  action: Action,
  path: string,
): { action: Action; path: string; pattern: RegExp; samples: string[] }[] {
  const modern = path.replace(/\(\.\*\)|\*(?![\w"])/g, '{*rest}');
  try {
    return [{ action, path, pattern: pathToRegexp(modern).regexp, samples: samplesOf(parse(modern).tokens) }];
  } catch {
    // Nest refuses such a path when the app starts, and says why.
    return [];
  }
}

/** A path of each shape that the tokens allow. */
function samplesOf(tokens: Token[]): string[] {
  const spellings = (token: Token): string[] => {
    if (token.type === 'text') return [token.value];
    if (token.type === 'group') return ['', ...samplesOf(token.tokens)];
    return token.type === 'param' ? [ANY_VALUE] : [ANY_VALUE, `${ANY_VALUE}/`.repeat(9) + ANY_VALUE];
  };
  return tokens.reduce(
    (starts, token) => starts.flatMap((start) => spellings(token).map((end) => start + end)),
    [''],
  );
}
