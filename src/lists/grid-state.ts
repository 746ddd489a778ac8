import type { Request } from 'express';
import { pageCountOf, type Page } from '../records/page.js';
import { isLocalUrl } from '../http/local-url.js';
import { SEARCH_PREFIX } from '../http/posted-names.js';
import { pathOf, queryStringOf } from '../http/request-values.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { SELECT_FIELD } from '../routing/urls.js';

/** Marks a post that changes the user's views. */
export const VIEWS_FIELD = '_views';

const NUMBERED_LINKS = 5;
/** From this many rows on, skipping them costs more than finding the place by a key. */
const DEEP = 1000;
const PLAIN = /^[\w.-]*$/;

type Setting = 'archived' | 'page' | 'after' | 'row' | 'sort' | 'dir' | 'q' | 'columns';

/** They say where in a list the user is, and not what the list is. */
const PLACE = ['page', 'after', 'row'];

/** A grid's part of the URL. Its links change that part, and keep the rest. */
export class GridState {
  readonly path: string;
  /** The values that are not blank, each with its spelling in a URL. */
  private readonly query: { name: string; value: string; spelled: string }[] = [];

  constructor(
    request: Request,
    readonly prefix: string,
  ) {
    this.path = isLocalUrl(request.originalUrl) ? pathOf(request.originalUrl) : '';
    const given = queryStringOf(request);
    for (const [name, value] of given ? new URLSearchParams(given) : [])
      if (value !== '') this.query.push({ name, value, spelled: spell(name, value) });
  }

  get isEmpty(): boolean {
    return this.query.length === 0;
  }

  /** What a saved view holds: the grid's own values, without its prefix. */
  get settings(): [name: string, value: string][] {
    return this.query
      .filter(({ name }) => name.startsWith(this.prefix) && !isPassing(name))
      .map(({ name, value }): [string, string] => [name.slice(this.prefix.length), value])
      .filter(([name]) => !PLACE.includes(name));
  }

  /** The URL with these in place of all the grid's own values. */
  withSettings(settings: readonly [name: string, value: string][]): string {
    const others = this.query.filter(({ name }) => !name.startsWith(this.prefix) && !isPassing(name));
    const all = [
      ...others.map(({ spelled }) => spelled),
      ...settings.map(([name, value]) => spell(this.prefix + name, value)),
    ];
    return all.length > 0 ? `${this.path}?${all.join('&')}` : this.path;
  }

  /** The first page, without one value of a name. */
  without(own: string, dropped: string): string {
    return this.with({ page: undefined }, (name, value) => name === this.prefix + own && value === dropped);
  }

  all(own: string): string[] {
    if (this.isEmpty) return [];
    return [
      ...new Set(this.query.filter(({ name }) => name === this.prefix + own).map(({ value }) => value)),
    ];
  }

  isOn(name: string): boolean {
    return !this.isEmpty && /^(true|on)$/i.test(this.get(name).trim());
  }

  get(name: string): string {
    return this.query.find((entry) => entry.name === this.prefix + name)?.value ?? '';
  }

  searchFor(filterName: string): string {
    return this.query.find(({ name }) => name === SEARCH_PREFIX + this.prefix + filterName)?.value ?? '';
  }

  /** A selected row is one of the page, so any other change drops it. */
  with(
    changes: Partial<Record<Setting, string | number>>,
    without?: (name: string, value: string) => boolean,
  ): string {
    const replaced: string[] = [];
    let query = '';
    for (const { name, value, spelled } of this.query) {
      const own = name.startsWith(this.prefix) ? name.slice(this.prefix.length) : '';
      if (Object.hasOwn(changes, own)) {
        if (!replaced.includes(own)) query += this.change(own, changes[own as Setting]);
        replaced.push(own);
      } else if (
        own !== 'row' &&
        !(own === 'after' && 'page' in changes) &&
        !isPassing(name) &&
        !without?.(name, value)
      )
        query += `&${spelled}`;
    }
    for (const own in changes)
      if (!replaced.includes(own)) query += this.change(own, changes[own as Setting]);
    return query ? `${this.path}?${query.slice(1)}` : this.path;
  }

  private change(name: string, value: string | number | undefined): string {
    return value === undefined ? '' : `&${spell(this.prefix + name, String(value))}`;
  }

  get unfiltered(): string {
    return this.with({ page: undefined, q: undefined }, (name) => name.startsWith(`${this.prefix}filter.`));
  }

  /** What a GET form must carry along, when it has controls for `own`. */
  keptBeside(own: readonly string[]): { name: string; value: string }[] {
    if (this.query.length === 0) return [];
    const replaced = new Set([...own, ...PLACE].map((name) => this.prefix + name));
    return this.query.filter(({ name }) => !replaced.has(name) && !isPassing(name));
  }

  pagerFor(rows: Page<object>): object | undefined {
    const [current, count] = [rows.page, pageCountOf(rows)];
    if (count === 1) return undefined;
    const urlOf = (page: number): string => this.with({ page: page === 1 ? undefined : page });
    const first = Math.max(1, Math.min(current - 2, count - NUMBERED_LINKS + 1));
    const numbers: number[] = [];
    while (numbers.length < Math.min(NUMBERED_LINKS, count)) numbers.push(first + numbers.length);
    return {
      first: first > 1 && urlOf(1),
      previous: current > 1 && urlOf(current - 1),
      pages: numbers.map((number) => ({ number, url: urlOf(number), current: number === current })),
      next: current < count && this.with({ page: current + 1, after: lastKeyIfDeep(rows) }),
      last: first + NUMBERED_LINKS <= count && urlOf(count),
    };
  }
}

function spell(name: string, value: string): string {
  return PLAIN.test(name) && PLAIN.test(value)
    ? `${name}=${value}`
    : String(new URLSearchParams([[name, value]]));
}

function lastKeyIfDeep({ type, items, page, size }: Page<object>): RecordKey | undefined {
  const [model, last] = [ModelMetadata.of(type), items.at(-1)];
  return last && page * size >= DEEP && model.keys.length === 1 ? model.keyOf(last) : undefined;
}

/** What was sent for one showing of the page, as by a look-up. */
function isPassing(name: string): boolean {
  return name.startsWith(SEARCH_PREFIX) || ['_refresh', SELECT_FIELD, VIEWS_FIELD].includes(name);
}
