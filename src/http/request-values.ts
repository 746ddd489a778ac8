import type { Request } from 'express';

/** Stands for a JSON object, or a list with one in it, where text was expected. */
export const NOT_TEXT = Symbol('not text');

export type Posted = readonly string[] | typeof NOT_TEXT;

/** The values of one source, such as a form or a query string. Names ignore case; a name may repeat. */
export class RequestValues {
  private readonly exact = new Map<string, Posted>();
  private readonly folded = new Map<string, Posted>();

  /** From route values or a parsed body. */
  static from(source: unknown): RequestValues {
    const values = new RequestValues();
    if (typeof source !== 'object' || source === null || Buffer.isBuffer(source)) return values;
    for (const [name, value] of Object.entries(source)) {
      if (value !== undefined) values.set(name, toPosted(value));
    }
    return values;
  }

  static fromQuery(query: URLSearchParams): RequestValues {
    const values = new RequestValues();
    for (const name of new Set(query.keys())) values.set(name, query.getAll(name));
    return values;
  }

  get(name: string): Posted | undefined {
    return this.exact.get(name) ?? this.folded.get(name.toLowerCase());
  }

  /** Only under this very spelling, for when two fields differ by case alone. */
  getExactly(name: string): Posted | undefined {
    return this.exact.get(name);
  }

  first(name: string): string | undefined {
    const posted = this.get(name);
    return posted === NOT_TEXT ? undefined : posted?.[0];
  }

  private set(name: string, posted: Posted): void {
    this.exact.set(name, posted);
    if (!this.folded.has(name.toLowerCase())) this.folded.set(name.toLowerCase(), posted);
  }
}

/** With its `?`, or empty. */
export function queryStringOf(request: Request): string {
  const start = request.originalUrl.indexOf('?');
  return start < 0 ? '' : request.originalUrl.slice(start);
}

export function pathOf(url: string): string {
  return url.replace(/[?#].*/s, '');
}

function toPosted(value: unknown): Posted {
  const items = (Array.isArray(value) ? value : [value]).map((item: unknown) =>
    item instanceof Date ? item.toISOString() : (item ?? ''),
  );
  return items.some((item) => typeof item === 'object') ? NOT_TEXT : items.map(String);
}
