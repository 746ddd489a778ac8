import type { ViewOptions } from '../../src/views/view-engine.js';
import type { CheckContext } from './context.js';
import type { Rendering } from './renderings.js';
import { suggest } from './suggest.js';
import { builtIn, nameOf, type Node } from './views/syntax.js';
import type { TypedView } from './views/typed-view.js';

const ALWAYS_THERE = ['user', 'tempData', 'title', 'layout'];

/** Filters, tests, functions and variables that nothing defines. */
export function checkNames(
  context: CheckContext,
  { filters = {}, globals = {} }: ViewOptions,
  supplied: ReadonlySet<string>,
  included: ReadonlySet<TypedView>,
): void {
  const functions = [...context.helpers, ...builtIn.globals, ...Object.keys(globals), ...ALWAYS_THERE];
  for (const view of context.ownViews) {
    const expect = (node: Node, kind: string, known: string[], advice: string): void => {
      const name = nameOf(node);
      if (!known.includes(name))
        context.findings.add(
          view.file.placeOf(node),
          `There is no ${kind} "${name}". ${suggest(name, known) || advice}`,
        );
    };
    for (const { name } of view.file.find('Filter'))
      expect(
        name,
        'filter',
        [...builtIn.filters, ...Object.keys(filters)],
        'Add it to PurlinModule.forRoot({ views: { filters } }).',
      );
    for (const { right } of view.file.find('Is'))
      expect(right.name ?? right, 'test', builtIn.tests, 'To compare, write ==.');

    // An included view sees the variables of whatever includes it.
    if (!view.model || included.has(view)) continue;
    const { freeNames, optionalNames } = view.translation;
    const local = view.file
      .find('Symbol')
      .filter((node) => !freeNames.has(node))
      .map(nameOf);
    for (const node of freeNames) {
      const name = nameOf(node);
      if (supplied.has(name) || optionalNames.has(name) || functions.includes(name)) continue;
      const advice = context.types.property(view.model, name)
        ? `Did you mean "model.${name}"?`
        : suggest(name, ['model', ...local.filter((other) => other !== name), ...functions]) ||
          `If it is given, declare it: {# @var ${name} <type> #}`;
      context.findings.add(view.file.placeOf(node), `Nothing gives this view a "${name}". ${advice}`);
    }
  }
}

/** Every name that might reach some view from outside it. To be sure of no false alarm, it is far too many. */
export function suppliedNames(
  { sources, views }: CheckContext,
  renderings: readonly Rendering[],
): Set<string> {
  const inCode = sources
    .filter(({ text }) => /\bviewData\b|\bdata\s*[:,}]/.test(text))
    .flatMap(({ text }) => text.match(/[\p{ID_Continue}$]+/gu) ?? []);
  const inViews = [...views.values()].flatMap((view) => [
    ...view.file.find('Set').flatMap(({ targets }) => targets.map(nameOf)),
    ...view.calls.flatMap(({ helper, keywords }) => (helper === 'partial' ? [...keywords.keys()] : [])),
    // What Purlin gives its own views, it also gives the app's copies of them.
    ...(view.file.isOwn ? [] : [...view.translation.freeNames].map(nameOf)),
  ]);
  return new Set([...inCode, ...inViews, ...renderings.flatMap(({ data }) => [...data.keys()])]);
}
