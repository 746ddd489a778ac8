import { parametersOf } from '../../src/context/parameters.js';
import { ModelMetadata } from '../../src/model/model-metadata.js';
import { titleOf, type Action } from '../../src/routing/action.js';
import { answers } from '../../src/routing/route-matcher.js';
import type { RouteTable } from '../../src/routing/route-table.js';
import type { ViewPlace } from '../../src/views/view-paths.js';
import { pathFrom } from '../app/files.js';
import { fieldOf } from './check-fields.js';
import type { TS } from './compiler.js';
import type { CheckContext } from './context.js';
import type { Controllers } from './controllers.js';
import type { Place } from './findings.js';
import type { Links, Origin } from './links.js';
import type { ViewFinder } from './view-finder.js';
import { argumentsIn, nameOf, textOf } from './views/syntax.js';
import type { HelperCall } from './views/translation.js';
import type { TypedView } from './views/typed-view.js';

export interface Tools {
  context: CheckContext;
  routes: RouteTable;
  controllers: Controllers;
  links: Links;
  finder: ViewFinder;
}

/** Follows one page through its partials. What a link or a partial's name means depends on the action. */
export class PageWalk {
  /** Each with the actions that the form around it posts to. */
  readonly visited = new Map<TypedView, Set<Action | undefined>>();

  constructor(
    private readonly tools: Tools,
    readonly place: ViewPlace,
    private readonly origin: Origin,
  ) {}

  visit(view: TypedView, postsTo?: Action): void {
    const seen = this.visited.get(view) ?? new Set();
    if (seen.has(postsTo)) return;
    this.visited.set(view, seen.add(postsTo));
    for (const call of view.calls) {
      if (call.rule.link) this.checkLink(view, call);
      if (call.rule.posts) this.checkAccepted(view, call, this.targetAround(call, postsTo));
      if (call.helper === 'partial') this.visitPartial(view, call, this.targetAround(call, postsTo));
    }
    for (const node of view.inclusions) {
      const found = this.tools.finder.inclusion(node, view);
      if (typeof found === 'string') this.report(view, view.file.placeOf(node.template), found);
      else if (found) this.visit(found);
    }
  }

  /** Reports a model that is not what the view declares. */
  checkFit(view: TypedView, model: TS.Expression | undefined, place: Place): void {
    const { types, findings, root } = this.tools.context;
    if (!view.model || types.fits(model, view.model)) return;
    const given = model ? types.nameOf(types.of(model)) : 'no model';
    const path = pathFrom(root, view.file.path);
    findings.add(
      place,
      `${path} declares @model ${view.file.model?.type}, but is given ${given}. Change one of them.`,
      path,
    );
  }

  private visitPartial(view: TypedView, call: HelperCall, postsTo?: Action): void {
    const { finder } = this.tools;
    const [name, model] = [view.argument(call, 0), view.argument(call, 1)];
    for (const text of name?.texts ?? []) {
      const found = finder.find('partial', text, this.place);
      const isAskedFor = view.calls.some(
        (other) => other.helper === 'hasView' && view.argument(other, 0)?.texts.includes(text),
      );
      const mayBeElsewhere = !this.place.controllerName && finder.existsAnywhere(text);
      if (typeof found === 'string' && !isAskedFor && !mayBeElsewhere) this.report(view, name!.place, found);
      if (typeof found !== 'object') continue;
      if (view.file.isOwn) this.checkFit(found, model?.expression, (model ?? name!).place);
      this.visit(found, postsTo);
    }
  }

  private checkLink(view: TypedView, call: HelperCall): void {
    const { links } = this.tools;
    const { at, isRoute, needsValues } = call.rule.link!;
    const reference = view.file.isOwn ? view.argument(call, at) : undefined;
    for (const text of reference?.texts ?? []) {
      const target = links.resolve(text, this.origin, isRoute);
      const values = view.argument(call, at + 1)?.type;
      const problem =
        typeof target === 'object' ? needsValues && links.missingFor(target, values, this.origin) : target;
      if (problem) this.report(view, reference!.place, problem);
    }
  }

  private checkAccepted(view: TypedView, call: HelperCall, target: Action | undefined): void {
    const { types } = this.tools.context;
    const binding = view.model && target && this.tools.controllers.bindingOf(target);
    if (!binding || call.keywords.has('readonly') || call.keywords.has('disabled')) return;
    const list = call.rule.field === 'row' && call.within ? fieldOf(types, view, call.within) : undefined;
    const field = fieldOf(types, view, call);
    if (!field || (list ?? field).owner !== binding.model) return;
    for (const text of field.name.texts) {
      const path = [...(list?.name.texts ?? []), text].join('.').replace(/\[[^\]]*\]/g, '');
      const opens = (name: string): boolean =>
        `${path}.`.startsWith(`${name}.`) || name.startsWith(`${path}.`);
      if (binding.fields.some(opens) || isDerived(target, path)) continue;
      const problem = `${titleOf(target)} does not accept "${path}", so what is entered here is lost.`;
      this.report(view, field.name.place, `${problem} Add it to the action's list of fields.`, text);
    }
  }

  /** The action that the `form()` around a call posts to, if that can be told. */
  private targetAround({ within }: HelperCall, inherited: Action | undefined): Action | undefined {
    if (!within) return inherited;
    if (within.helper !== 'form') return this.targetAround(within, inherited);
    const address = within.keywords.get('action');
    const isUrl = address?.typename === 'FunCall' && nameOf(address.name) === 'url';
    const reference = isUrl ? textOf(argumentsIn(address).positional[0]) : undefined;
    const own = this.origin.isExact && !address ? this.origin.action : undefined;
    const at = reference === undefined ? own : this.tools.links.resolve(reference, this.origin);
    if (typeof at !== 'object' || within.keywords.has('method')) return undefined;
    return this.tools.routes.actions.find(
      (action) => answers(action, 'POST') && action.paths.includes(at.paths[0]),
    );
  }

  private report({ file }: TypedView, place: Place, message: string, topic?: string): void {
    if (file.isOwn) this.tools.context.findings.add(place, message, topic);
  }
}

/** A form draws such a field as an output, so nothing is entered into it. */
function isDerived(action: Action, path: string): boolean {
  const type = parametersOf(action).find(({ binds }) => binds)?.binds?.type;
  const isIn = (model: ModelMetadata, [name, ...rest]: string[]): boolean => {
    const field = model.findField(name);
    if (field?.kind === 'rows' && rest.length > 0) return isIn(ModelMetadata.targetOf(field), rest);
    return field?.derived !== undefined;
  };
  return type !== undefined && isIn(ModelMetadata.of(type), path.split('.'));
}
