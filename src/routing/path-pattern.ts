import { compile, parse, pathToRegexp, type ParamData, type PathFunction } from 'path-to-regexp';

/** An Express route pattern, turned around: values in, path out. */
export class PathPattern {
  readonly names: string[];
  readonly requiredNames: string[];
  private readonly fillIn: PathFunction<ParamData>;

  /** `takenWords` are the fixed segments of neighbouring routes, in lower case. */
  constructor(pattern: string, takenWords: ReadonlySet<string> = new Set()) {
    this.names = pathToRegexp(pattern).keys.map(({ name }) => name);
    this.requiredNames = parse(pattern).tokens.flatMap((token) => ('name' in token ? token.name : []));
    // Routes match before decoding, so a record keyed "new" is reached at /%6Eew and not mistaken for /new.
    const encode = (value: string): string =>
      takenWords.has(value.toLowerCase()) && /^\w/.test(value)
        ? `%${value.charCodeAt(0).toString(16).toUpperCase()}${encodeURIComponent(value.slice(1))}`
        : encodeURIComponent(value);
    this.fillIn = compile(pattern, { encode });
  }

  fill(values: ParamData): string {
    return this.fillIn(values);
  }
}
