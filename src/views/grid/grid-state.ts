import type { Request } from 'express';
import { SEARCH_PREFIX } from '../../binding/look-up.js';
import { pageCountOf, type Page } from '../../data/page.js';
import { isLocalUrl } from '../../http/local-url.js';
import { pathOf, queryStringOf } from '../../http/request-values.js';
import { ModelMetadata, type RecordKey } from '../../model/model-metadata.js';

const NUMBERED_LINKS = 5;
/** From this many rows on, skipping them costs more than finding the place by a key. */
const DEEP = 1000;

/** A grid's part of the URL. Its links change that part, and keep the rest. */
export class GridState {
  readonly path: string;
  private readonly query: URLSearchParams;

  constructor(
    request: Request,
    readonly prefix: string,
  ) {
    this.path = isLocalUrl(request.originalUrl) ? pathOf(request.originalUrl) : '';
    const given = new URLSearchParams(queryStringOf(request));
    this.query = new URLSearchParams([...given].filter(([, value]) => value !== ''));
  }

  get(name: string): string {
    return this.query.get(this.prefix + name) ?? '';
  }

  searchFor(filterName: string): string {
    return this.query.get(SEARCH_PREFIX + this.prefix + filterName) ?? '';
  }

  /** A selected row is one of the page, so any other change drops it. */
  with(
    changes: Record<string, string | number | undefined>,
    without: (name: string) => boolean = () => false,
  ): string {
    const query = new URLSearchParams([...this.query].filter(([name]) => !isPassing(name) && !without(name)));
    for (const [name, value] of Object.entries({
      row: undefined,
      ...('page' in changes && { after: undefined }),
      ...changes,
    })) {
      if (value === undefined) query.delete(this.prefix + name);
      else query.set(this.prefix + name, String(value));
    }
    return query.size > 0 ? `${this.path}?${query}` : this.path;
  }

  get unfiltered(): string {
    return this.with({ page: undefined, q: undefined }, (name) => name.startsWith(`${this.prefix}filter.`));
  }

  /** What a GET form must carry along, when it has controls for `own`. */
  keptBeside(own: readonly string[]): { name: string; value: string }[] {
    const replaced = new Set([...own, 'page', 'after', 'row'].map((name) => this.prefix + name));
    return [...this.query]
      .filter(([name]) => !replaced.has(name) && !isPassing(name))
      .map(([name, value]) => ({ name, value }));
  }

  pagerFor(rows: Page<object>): object | undefined {
    const [current, count] = [rows.page, pageCountOf(rows)];
    if (count === 1) return undefined;
    const urlOf = (page: number): string => this.with({ page: page === 1 ? undefined : page });
    const first = Math.max(1, Math.min(current - 2, count - NUMBERED_LINKS + 1));
    const numbers = Array.from({ length: Math.min(NUMBERED_LINKS, count) }, (_, index) => first + index);
    return {
      first: first > 1 && urlOf(1),
      previous: current > 1 && urlOf(current - 1),
      pages: numbers.map((number) => ({ number, url: urlOf(number), current: number === current })),
      next: current < count && this.with({ page: current + 1, after: lastKeyIfDeep(rows) }),
      last: first + NUMBERED_LINKS <= count && urlOf(count),
    };
  }
}

function lastKeyIfDeep({ type, items, page, size }: Page<object>): RecordKey | undefined {
  const [model, last] = [ModelMetadata.of(type), items.at(-1)];
  return last && page * size >= DEEP && model.keys.length === 1 ? model.keyOf(last) : undefined;
}

/** What a look-up sent for one showing of the page. */
function isPassing(name: string): boolean {
  return name.startsWith(SEARCH_PREFIX) || name === '_refresh';
}
