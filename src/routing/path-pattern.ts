import { compile, parse, pathToRegexp, type ParamData, type PathFunction } from 'path-to-regexp';

/** An Express route pattern, turned around: values in, path out. */
export class PathPattern {
  readonly names: string[];
  readonly requiredNames: string[];
  private readonly wildcards: string[];
  private readonly fillIn: PathFunction<ParamData>;
  /** The path, for a pattern with no parameter; or what stands around its lone `:id`. */
  private readonly fixedParts?: string[];

  /** `takenWords` are the fixed segments of neighbouring routes, in lower case. */
  constructor(pattern: string, takenWords: ReadonlySet<string> = new Set()) {
    const { keys } = pathToRegexp(pattern);
    this.names = keys.map(({ name }) => name);
    this.wildcards = keys.filter(({ type }) => type === 'wildcard').map(({ name }) => name);
    this.requiredNames = parse(pattern).tokens.flatMap((token) => ('name' in token ? token.name : []));
    // Routes match before decoding, so a record keyed "new" is reached at /%6Eew and not mistaken for /new.
    const encode = (value: string): string =>
      takenWords.has(value.toLowerCase()) && /^\w/.test(value)
        ? `%${value.charCodeAt(0).toString(16).toUpperCase()}${escapeInUrl(value.slice(1))}`
        : escapeInUrl(value);
    this.fillIn = compile(pattern, { encode });
    const isSimple =
      /^[\w/.-]*(:id(\/[\w/.-]*)?)?$/.test(pattern) && ![...takenWords].some((word) => /^\d+$/.test(word));
    if (isSimple) this.fixedParts = pattern.split(':id');
  }

  /** The quick way, for most links: those with no values, or only a numeric `id`. Otherwise undefined. */
  fillSimply(values: Record<string, unknown>): string | undefined {
    const parts = this.fixedParts;
    if (!parts) return undefined;
    for (const name in values) if (name !== 'id' || parts.length === 1) return undefined;
    if (parts.length === 1) return parts[0];
    return Number.isSafeInteger(values.id) ? `${parts[0]}${values.id as number}${parts[1]}` : undefined;
  }

  fill(values: ParamData): string {
    const split = this.wildcards
      .filter((name) => typeof values[name] === 'string')
      .map((name) => [name, String(values[name]).split('/')]);
    // With two slashes in front, a path would name another host.
    return this.fillIn({ ...values, ...Object.fromEntries(split) }).replace(/^\/+/, '/');
  }
}

/** By way of UTF-8, since `encodeURIComponent` throws on half of a surrogate pair. */
export function escapeInUrl(text: string): string {
  return encodeURIComponent(/\p{Surrogate}/u.test(text) ? Buffer.from(text).toString() : text);
}
