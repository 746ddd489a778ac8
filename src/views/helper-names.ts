import type { RunView } from './compiler/compile-view.js';
import { nodesIn, parser } from './compiler/nunjucks-internals.js';
import { perSource } from './compiler/per-source.js';
import { ViewScope, type Variables } from './compiler/view-scope.js';

/** The first release's helpers. Views were written around these names, but may use any other for a variable. */
const RESERVED = new Set(
  `action antiforgeryField antiforgeryToken asset attributes bulkAction can cell column detail display editor
  errorSummary field fieldError fileUrl filter form formatDate formatNumber grid hasSection hasView history label
  language link listUrl nameOf navigation notice partial related renderBody renderSection routeUrl rows sanitized
  section selectedRecords t url`.split(/\s+/),
);

type Uses = Record<'called' | 'onlyRead', string[]>;

const knownUses = perSource<Uses>();

/**
 * Lets a variable and a helper share a name such as `icon`: `{% if icon %}` means the variable, even when none was
 * given, and `icon("x")` the helper. An app's own function of that name wins, but not in Purlin's views.
 */
export function sharingNames(run: RunView, source: string, helpers: Variables, isPurlins: boolean): RunView {
  const names = Object.keys(helpers).filter((name) => !RESERVED.has(name) && source.includes(name));
  if (names.length === 0) return run;
  const { called, onlyRead } = knownUses(source, names, () => usesOf(names, source));
  if (called.length + onlyRead.length === 0) return run;

  return (scope) => {
    const { env, own, shared, page, messages } = scope;
    const hidden = onlyRead.filter((name) => scope.lookup(name) === helpers[name]);
    const covered = called.filter((name) =>
      isPurlins ? scope.lookup(name) !== helpers[name] : typeof scope.lookup(name) !== 'function',
    );
    if (hidden.length + covered.length === 0) return run(scope);
    const inner = new ViewScope(env, { ...own }, { ...shared }, page, messages);
    for (const name of hidden) inner.shared[name] = undefined;
    for (const name of covered) {
      delete inner.own[name];
      inner.shared[name] = helpers[name];
    }
    const markup = run(inner);
    for (const name of [...hidden, ...covered])
      if (inner.own[name] === inner.shared[name]) delete inner.own[name];
    scope.own = { ...own, ...inner.own };
    return markup;
  };
}

function usesOf(names: string[], source: string): Uses {
  const nodes = nodesIn(parser.parse(source, [], {}));
  const called = names.filter((name) =>
    nodes.some((node) => node.typename === 'FunCall' && node.name.value === name),
  );
  const onlyRead = names.filter(
    (name) =>
      !called.includes(name) && nodes.some(({ typename, value }) => typename === 'Symbol' && value === name),
  );
  return { called, onlyRead };
}
