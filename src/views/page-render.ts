import { randomUUID } from 'node:crypto';
import type { PageContext } from '../context/action-context.js';
import { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { isThenable, type Awaitable, type Class } from '../support/types.js';
import { escape, trusted, type Html } from './html.js';
import { Layer } from './layer.js';
import { ViewEngine, type FindViews, type Variables, type View } from './view-engine.js';
import { missingView, viewPaths, type ViewPlace } from './view-paths.js';

const DEFAULT_LAYOUT = '_layout';

/** Random, so that no user's text can pass for a gap. */
const GAP = `purlin-${randomUUID()}`;
const GAPS = new RegExp(`<!--${GAP}:(\\d+)-->`, 'g');

/**
 * The rendering of one view, with its partials and layouts. Templates cannot wait, so a helper that must
 * either leaves a gap to fill afterwards (`later`), or has the page rendered again once it knows (`decide`).
 */
export class PageRender {
  /** The view or layout that is running; none in a partial. */
  layer?: Layer;
  private readonly engine: ViewEngine;
  private readonly findViews: FindViews;
  private readonly place: ViewPlace;
  private readonly gaps: (() => Promise<unknown>)[] = [];
  private readonly remembered = new Map<unknown, unknown>();
  private readonly decisions = new Map<string, boolean>();
  private readonly undecided = new Map<string, Promise<unknown>>();
  private readonly variables: Variables;

  constructor(
    readonly context: PageContext,
    data?: Variables,
  ) {
    const { action, area = action?.area, state } = context;
    this.engine = this.get(ViewEngine);
    this.place = { areaName: area?.name, controllerName: action?.controllerName };
    this.findViews = this.engine.finder(this.place);
    this.variables = { user: state.user, tempData: state.tempData.tempData, ...context.viewData, ...data };
  }

  get<T>(token: Class<T>): T {
    return this.context.state.services.get(token);
  }

  /** `layout` overrides the view's own choice; `false` is none. */
  async render(name: string, model: unknown, layout?: string | false): Promise<string> {
    return this.complete(() => this.inLayouts(this.find(name), { model }, layout));
  }

  exists(name: string): boolean {
    return this.findViews(name).length > 0;
  }

  partial(name: string, variables: Variables): Html {
    const view = this.find(name);
    return trusted(this.runAs(undefined, view, variables).markup);
  }

  /** A gap in the page, for what `draw` makes of what `load` finds. */
  later<T>(load: () => Awaitable<T>, draw: (loaded: T) => unknown): Html {
    this.gaps.push(async () => {
      const loaded = await load();
      return this.complete(() => escape(draw(loaded)));
    });
    return trusted(`<!--${GAP}:${this.gaps.length - 1}-->`);
  }

  /** False for now, if the answer takes time. */
  decide(question: string, ask: () => Awaitable<boolean>): boolean {
    const known = this.decisions.get(question);
    if (known !== undefined || this.undecided.has(question)) return known ?? false;
    const answer = ask();
    if (!isThenable(answer)) return answer;
    const waiting = answer.then((allowed) => this.decisions.set(question, allowed));
    // Should the page fail before it waits, this must not become an unhandled rejection.
    waiting.catch(() => undefined);
    this.undecided.set(question, waiting);
    return false;
  }

  /** Works a value out once for the page. */
  once<T>(key: unknown, make: () => T): T {
    if (!this.remembered.has(key)) this.remembered.set(key, make());
    return this.remembered.get(key) as T;
  }

  private async complete(draw: () => string): Promise<string> {
    let markup = draw();
    while (this.undecided.size > 0) {
      await Promise.all(this.undecided.values());
      this.undecided.clear();
      markup = draw();
    }
    if (this.gaps.length === 0) return markup;
    const parts = markup.split(GAPS);
    for (let index = 1; index < parts.length; index += 2)
      parts[index] = String(await this.gaps[Number(parts[index])]());
    return parts.join('');
  }

  private inLayouts(first: View, given: Variables, override?: string | false): string {
    const used = [first];
    let [view, variables, layer] = [first, given, new Layer(first.path)];
    for (;;) {
      const rendered = this.runAs(layer, view, variables);
      layer.inner?.checkRenderedBy(view.path);
      const { layout: chosen, ...passedOn } = rendered.variables();
      const name = view === first ? (override ?? chosen ?? (!view.extendsAnother && DEFAULT_LAYOUT)) : chosen;
      if (!name) return rendered.markup;
      layer.body = rendered.markup;
      // Skipping those in use lets an area's `_layout` sit inside the app's `_layout`.
      view = this.find(String(name), used);
      used.push(view);
      [variables, layer] = [passedOn, new Layer(view.path, layer)];
    }
  }

  private runAs(layer: Layer | undefined, view: View, variables: Variables): ReturnType<ViewEngine['run']> {
    const outer = this.layer;
    this.layer = layer;
    try {
      return this.engine.run(view, variables, this.variables, this);
    } finally {
      this.layer = outer;
    }
  }

  private find(name: string, skipped?: readonly View[]): View {
    const views = this.findViews(name);
    const view = skipped ? views.find(({ path }) => !skipped.some((other) => other.path === path)) : views[0];
    if (view) return view;
    if (views.length > 0) throw new PurlinError(`The layout "${name}" would be inside itself.`);
    const { root } = this.get(Settings);
    throw missingView(root, name, viewPaths(root, this.place, name));
  }
}
