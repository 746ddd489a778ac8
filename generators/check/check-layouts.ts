import { pathFrom } from '../app/files.js';
import type { Place } from './findings.js';
import type { PageWalk, Tools } from './page-walk.js';
import type { Rendering } from './renderings.js';
import { suggest } from './suggest.js';
import { nameOf, textOf, type Node } from './views/syntax.js';
import type { HelperCall } from './views/translation.js';
import type { TypedView } from './views/typed-view.js';

interface Choice {
  name: string;
  place: Place;
  /** It is the layout, whatever happens at run time. */
  isCertain: boolean;
}

/** Follows a page out through its layouts. `mayBeChosenElsewhere` is for a filter that sets the layout. */
export function checkLayouts(
  tools: Tools,
  walk: PageWalk,
  page: TypedView,
  rendering: Rendering,
  mayBeChosenElsewhere: boolean,
): void {
  const follow = (inner: TypedView[], choices: Choice[]): void => {
    for (const { name, place, isCertain } of choices) {
      const layout = tools.finder.find('layout', name, walk.place, inner);
      if (typeof layout === 'string') tools.context.findings.add(place, layout);
      if (typeof layout !== 'object') continue;
      walk.visit(layout);
      if (isCertain && !rendering.isGeneric) walk.checkFit(layout, rendering.model, rendering.place);
      if (isCertain) checkSections(tools, inner[0], layout);
      follow([layout, ...inner], choicesIn(layout));
    }
  };
  const { layout, place } = rendering;
  if (typeof layout === 'string') return follow([page], [{ name: layout, place, isCertain: true }]);
  if (layout !== undefined) return;
  const usesDefault =
    layoutSetsIn(page).every((set) => !page.file.tree?.children.includes(set)) &&
    page.file.find('Extends').length === 0;
  const isCertain = layoutSetsIn(page).length === 0 && !mayBeChosenElsewhere;
  follow(
    [page],
    [...choicesIn(page), ...(usesDefault ? [{ name: rendering.usualLayout, place, isCertain }] : [])],
  );
}

function layoutSetsIn(view: TypedView): Node[] {
  return view.file.find('Set').filter(({ targets }) => targets.some((target) => nameOf(target) === 'layout'));
}

function choicesIn(view: TypedView): Choice[] {
  const sets = layoutSetsIn(view);
  return sets.flatMap((set) => {
    const name = textOf(set.value as Node);
    const isCertain = sets.length === 1 && view.file.tree!.children.includes(set);
    return name ? { name, place: view.file.placeOf(set.value as Node), isCertain } : [];
  });
}

function checkSections({ finder, context }: Tools, inner: TypedView, layout: TypedView): void {
  const [defined, rendered, bodies] = (
    [
      [inner, 'section'],
      [layout, 'renderSection'],
      [layout, 'renderBody'],
    ] as const
  ).map(([outer, helper]) =>
    finder
      .withInclusions(outer)
      .flatMap((view) =>
        view.calls
          .filter((call) => call.helper === helper)
          .map((call) => ({ call, name: view.argument(call, 0) })),
      ),
  );
  if (inner.file.mistake || layout.file.mistake) return;
  const { findings, root } = context;
  const path = pathFrom(root, layout.file.path).replace(
    /^(\.\.\/|node_modules\/).*\/(views\/.*)/,
    "Purlin's $2",
  );
  if (bodies.length === 0)
    findings.add(layout.file.placeAt(0), 'A layout must call renderBody(). Add {{ renderBody() }}.');
  if ([...defined, ...rendered].some(({ name }) => name?.texts.length !== 1)) return;

  const namesOf = (uses: typeof defined): string[] => uses.map(({ name }) => name!.texts[0].toLowerCase());
  for (const {
    name: {
      texts: [name],
      place,
    },
  } of defined.map(({ name }) => ({ name: name! }))) {
    if (namesOf(rendered).includes(name.toLowerCase())) continue;
    const advice = suggest(name, namesOf(rendered), 'It renders') || `Add renderSection("${name}") to it.`;
    findings.add(place, `The layout ${path} renders no section "${name}". ${advice}`);
  }
  for (const { call, name: argument } of rendered) {
    const [name] = argument!.texts;
    if (!isRequired(call) || namesOf(defined).includes(name.toLowerCase())) continue;
    const problem = `The layout ${path} requires the section "${name}".`;
    findings.add(
      inner.file.placeAt(0),
      `${problem} Add {% call section("${name}") %} here, or required=false there.`,
      name,
    );
  }
}

function isRequired({ keywords, isConditional }: HelperCall): boolean {
  return !isConditional && (keywords.get('required')?.value ?? true) === true;
}
