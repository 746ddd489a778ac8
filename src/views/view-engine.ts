import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import nunjucks from 'nunjucks';
import type { Settings } from '../settings/settings.js';
import { PurlinError } from '../support/errors.js';
import { packageRoot } from '../support/package-root.js';
import type { Html } from './html.js';
import type { PageRender } from './page-render.js';
import { ViewError } from './view-error.js';
import { viewPaths, type ViewPlace } from './view-paths.js';

export type Variables = Record<string, unknown>;

/** What a helper gets ahead of its positional arguments. */
export interface Call {
  page: PageRender;
  /** Its keyword arguments. */
  options: Variables;
  /** The content of its `{% call %}` block. */
  body?: (...args: unknown[]) => Html;
}

export type Helper = (call: Call, ...args: never[]) => unknown;

export interface ViewOptions {
  /** The app's own functions and values for views. */
  globals?: Record<string, unknown>;
  /** The app's own Nunjucks filters. */
  filters?: Record<string, (...args: never[]) => unknown>;
}

export interface View {
  path: string;
  /** It uses `{% extends %}`, and so brings its own frame. */
  extendsAnother: boolean;
  changedAt: number;
  template: nunjucks.Template;
}

/** The views that exist under a name, the nearest first. */
export type FindViews = (place: ViewPlace, name: string) => View[];

/** Finds, compiles and runs Nunjucks templates. */
export class ViewEngine {
  private readonly environment: nunjucks.Environment;
  private readonly compiled = new Map<string, View>();
  private readonly lastingFinder = this.newFinder();
  /** Templates run without a pause, so one of each of these serves all requests. */
  private page?: PageRender;
  private finalVariables?: Variables;

  constructor(
    private readonly settings: Settings,
    helpers: Record<string, Helper>,
    { globals = {}, filters = {} }: ViewOptions = {},
  ) {
    const folders = [join(settings.root, 'views'), join(settings.root, 'areas'), join(packageRoot, 'views')];
    const loader = new nunjucks.FileSystemLoader(folders, { noCache: !settings.isProduction });
    // `dev` keeps an error's line and cause.
    this.environment = new nunjucks.Environment(loader, {
      autoescape: true,
      dev: true,
      trimBlocks: true,
      lstripBlocks: true,
    });
    for (const [name, helper] of Object.entries(helpers))
      this.environment.addGlobal(name, this.adapt(helper));
    for (const [name, value] of Object.entries(globals)) this.environment.addGlobal(name, value);
    for (const [name, filter] of Object.entries(filters))
      this.environment.addFilter(name, filter as () => unknown);
    const keep = (variables: Variables): void => void (this.finalVariables = variables);
    this.environment.addGlobal('$end', function (this: { getVariables(): Variables }) {
      keep(this.getVariables());
    });
  }

  /** Outside production, each page looks at the files anew. */
  finder(): FindViews {
    return this.settings.isProduction ? this.lastingFinder : this.newFinder();
  }

  /** Gives the variables as the view left them, too: that is how `{% set title %}` reaches the layout. */
  run(view: View, variables: Variables, page: PageRender): { markup: string; variables: Variables } {
    const outer = this.page;
    this.page = page;
    try {
      return { markup: view.template.render(variables), variables: this.finalVariables ?? variables };
    } catch (error) {
      throw ViewError.from(error, view.path, 'render');
    } finally {
      this.page = outer;
      this.finalVariables = undefined;
    }
  }

  private newFinder(): FindViews {
    const found = new Map<string, View[]>();
    return (place, name) => {
      const key = `${place.areaName}/${place.controllerName}/${name}`;
      let views = found.get(key);
      if (!views)
        found.set(
          key,
          (views = viewPaths(this.settings.root, place, name).flatMap((path) => this.load(path) ?? [])),
        );
      return views;
    };
  }

  private load(path: string): View | undefined {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    if (this.compiled.get(path)?.changedAt === stats.mtimeMs) return this.compiled.get(path);
    const source = readFileSync(path, 'utf8').replace(/^\uFEFF|\r?\n$/g, '');
    try {
      const template = new nunjucks.Template(`${source}{{ $end() }}`, this.environment, path, true);
      const view = {
        path,
        template,
        changedAt: stats.mtimeMs,
        extendsAnother: /\{%-?\s*extends\b/.test(source),
      };
      this.compiled.set(path, view);
      return view;
    } catch (error) {
      throw ViewError.from(error, path, 'compile');
    }
  }

  private adapt(helper: Helper): (...args: unknown[]) => unknown {
    return (...args) => {
      if (!this.page) throw new PurlinError('A view helper was called outside a view.');
      const last = args.at(-1);
      const hasKeywords = typeof last === 'object' && last !== null && Object.hasOwn(last, '__keywords');
      const { __keywords, caller, ...options } = hasKeywords ? (args.pop() as Variables) : ({} as Variables);
      return helper({ page: this.page, options, body: caller as Call['body'] }, ...(args as never[]));
    };
  }
}
