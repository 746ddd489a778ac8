import type nunjucks from 'nunjucks';

export type Variables = Record<string, unknown>;

/** What one run of a view sees. It stands in for Nunjucks' context, as the `this` of an app's filters and functions. */
export class ViewScope<Page = unknown> {
  constructor(
    readonly env: nunjucks.Environment,
    /** What the view was given, and then what it has set: that is how `{% set title %}` reaches the layout. */
    public own: Variables,
    /** What all the views of the page see. */
    readonly shared: Variables,
    readonly page: Page,
    readonly messages: ReadonlyMap<string, string>,
  ) {}

  get ctx(): Variables {
    return { ...this.shared, ...this.own };
  }

  lookup(name: string): unknown {
    if (name in this.own) return this.own[name];
    return name in this.shared ? this.shared[name] : globalsOf(this.env)[name];
  }

  /** Into a copy, as the view may be run again with the same variables. */
  setVariable(name: string, value: unknown): void {
    this.own = Object.assign({}, this.own);
    this.own[name] = value;
  }
}

export function globalsOf(environment: nunjucks.Environment): Variables {
  return (environment as unknown as { globals: Variables }).globals;
}
