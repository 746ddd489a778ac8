import nunjucks from 'nunjucks';
import { escape, trusted } from '../html.js';
import { LightCompiler, NeedsNunjucks } from './light-compiler.js';
import { parser, runtime } from './nunjucks-internals.js';
import { perSource } from './per-source.js';
import { Phrase } from './phrase.js';
import { globalsOf, type Variables, type ViewScope } from './view-scope.js';

/*
 * Rendering is most of what a page costs, and most of that is Nunjucks' general machinery: frames, a context that
 * copies its variables, a call for each property. So a view that needs none of it becomes one plain function.
 * Any other is left to Nunjucks. test/views/compile-view.spec.ts holds both ways to one output.
 */

export type RunView = (scope: ViewScope) => string;

/** Each is a global of the environment too, in the form that Nunjucks calls. */
type Helpers = Readonly<Record<string, unknown>>;

const codeOf = perSource<string>();

/** Throws Nunjucks' own error for a mistake in the source. */
export function compileView(
  source: string,
  path: string,
  env: nunjucks.Environment,
  helpers: Helpers,
): RunView {
  try {
    return compileLightly(source, env, helpers);
  } catch (error) {
    // Nunjucks words a mistake in the source. Any other failure is this compiler's, and must not pass for a slow view.
    const template = new nunjucks.Template(`${source}{{ $end() }}`, env, path, true);
    if (error instanceof NeedsNunjucks) return runByNunjucks(template);
    throw error;
  }
}

export function compileLightly(source: string, env: nunjucks.Environment, helpers: Helpers): RunView {
  const { opts } = env as unknown as { opts: object };
  const code = codeOf(source, [opts, Object.keys(helpers)], () =>
    new LightCompiler(parser.parse(source, [], opts), (name) => Object.hasOwn(helpers, name)).toCode(),
  );
  const globals = globalsOf(env);
  const names = {
    env,
    globals,
    helpers,
    runtime,
    escape,
    trusted,
    Phrase,
    asHelper,
    itemsOf,
    pairsOf,
    loopAt,
  };
  return new Function(...Object.keys(names), code)(...Object.values(names)) as RunView;
}

function runByNunjucks(template: nunjucks.Template): RunView {
  return (scope) => {
    function $end(this: { getVariables(): Variables }): void {
      scope.own = this.getVariables();
    }
    return template.render({ ...scope.ctx, $end });
  };
}

/** Lets any function be called as a helper is. */
function asHelper(callee: unknown, name: string, scope: ViewScope): unknown {
  return ({ options, body }: { options: Variables; body?: unknown }, ...args: unknown[]) => {
    const keywords = body ? { ...options, caller: body } : options;
    if (Object.keys(keywords).length > 0) args.push(runtime.makeKeywordArgs(keywords));
    return runtime.callWrap(callee, name, scope, args);
  };
}

function itemsOf(value: unknown): unknown {
  if (Array.isArray(value)) return value;
  return value ? runtime.fromIterator(value) : [];
}

function pairsOf(value: unknown): unknown {
  const items = itemsOf(value);
  return Array.isArray(items) ? items : Object.entries(items as object);
}

function loopAt(index0: number, length: number): object {
  const revindex = length - index0;
  return {
    index: index0 + 1,
    index0,
    revindex,
    revindex0: revindex - 1,
    first: index0 === 0,
    last: revindex === 1,
    length,
  };
}
