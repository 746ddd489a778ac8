import { titleOf, type Action } from '../../src/routing/action.js';
import { PathPattern } from '../../src/routing/path-pattern.js';
import type { RouteTable } from '../../src/routing/route-table.js';
import type { Urls } from '../../src/routing/urls.js';
import { PurlinError } from '../../src/support/errors.js';
import { ts, type TS } from './compiler.js';
import { nearest, suggest } from './suggest.js';
import type { Types } from './types.js';

/** Where a link is followed from. */
export interface Origin {
  /** Undefined for a shared view that no action is known to reach. */
  action?: Action;
  /** False when the action only stands for its controller, so any route value may be at hand. */
  isExact: boolean;
}

/** Resolves references and builds URLs by the running app's own rules. */
export class Links {
  private readonly patterns: Map<Action, PathPattern[] | undefined>;
  private readonly everyRouteValue: string[];

  constructor(
    private readonly routes: RouteTable,
    private readonly urls: Urls,
    private readonly types: Types,
  ) {
    this.patterns = new Map(routes.actions.map((action) => [action, patternsOf(action)]));
    this.everyRouteValue = [...new Set(routes.actions.flatMap((action) => this.routeValueNames(action)))];
  }

  /** The action, or why there is none; undefined when that cannot be told. */
  resolve(reference: string, { action: from }: Origin, isRoute = false): Action | string | undefined {
    if (reference.startsWith('~/') || (!from && !isRoute && !reference.includes('/'))) return undefined;
    try {
      return isRoute ? this.routes.named(reference) : this.routes.resolve(reference, from);
    } catch (error) {
      if (!(error instanceof PurlinError)) throw error;
      const alike = isRoute ? undefined : nearest(reference, this.referencesFrom(from));
      return alike ? `There is no action "${reference}". Did you mean "${alike}"?` : error.message;
    }
  }

  /** Why no URL can be built from values of this type; with no type, from none. */
  missingFor(target: Action, values: TS.Type | undefined, { action, isExact }: Origin): string | undefined {
    if (values && this.mayHoldAnything(values)) return undefined;
    const given = values ? this.namesGivenBy(values) : [];
    const atHand = isExact && action ? this.routeValueNames(action) : this.everyRouteValue;
    const ambient = { action: action ?? target, routeValues: filled(atHand) };
    const patterns = this.patterns.get(target);
    if (!patterns || this.urls.canBuild(target, filled(given), ambient)) return undefined;

    const had = this.urls.complete(target, filled(given), ambient);
    const missing = patterns[0].requiredNames.filter((name) => !had[name]);
    const slip = given.map((name) => suggest(name, missing)).find(Boolean);
    const example = `{ ${missing.map((name) => `${name}: ...`).join(', ')} }`;
    const advice = slip ?? `Pass ${missing.join() === 'id' ? 'the record, or ' : ''}${example}.`;
    return `${titleOf(target)} (${target.paths[0]}) needs a value for "${missing.join('", "')}". ${advice}`;
  }

  private routeValueNames(action: Action): string[] {
    return this.patterns.get(action)?.flatMap(({ names }) => names) ?? [];
  }

  private mayHoldAnything(values: TS.Type): boolean {
    const isOpen = this.types.isOpen(values) && this.types.nameOf(values) !== '{}';
    return isOpen || this.types.casesOf(values).some((each) => each.getStringIndexType());
  }

  /** A record stands for its key, and only what is written as `{ ... }` is surely no record. */
  private namesGivenBy(values: TS.Type): string[] {
    return this.types.casesOf(values).flatMap((type) => {
      const flags = type.getSymbol()?.flags ?? 0;
      if (flags & ts.SymbolFlags.Class) return ['id'];
      if (!(type.flags & ts.TypeFlags.StructuredType)) return [];
      return [...this.types.namesIn(type), ...(flags & ts.SymbolFlags.ObjectLiteral ? [] : ['id'])];
    });
  }

  private referencesFrom(from: Action | undefined): string[] {
    return this.routes.actions.flatMap(({ area, controller, controllerName, name }) => [
      ...(controller === from?.controller ? [name] : []),
      ...(area === from?.area ? [`${controllerName}.${name}`] : []),
      `${area?.name ?? ''}/${controllerName}.${name}`,
    ]);
  }
}

/** Undefined for a path in the older syntax that Nest still takes. */
function patternsOf({ paths }: Action): PathPattern[] | undefined {
  try {
    return paths.map((path) => new PathPattern(path));
  } catch {
    return undefined;
  }
}

function filled(names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, '1']));
}
