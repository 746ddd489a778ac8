import { camelCase } from 'change-case';
import { importPath } from '../app/files.js';
import type { Exported } from '../model/description.js';

/** JavaScript's own words, and the globals that compiled decorators and tests rely on. */
const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package
  private protected public return static super switch this throw true try typeof undefined var void while with
  yield Array Boolean Function Number Object Promise Reflect String Symbol`.split(/\s+/);
const TEXT_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[^]*?\*\//g;
const NAME = /(?<![\p{ID_Continue}$]|(?<!\.)\.)[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

/** Gives a template names for what it imports and declares, which differ from all else in the file. */
export class NamesInFile {
  private readonly taken: Set<string>;
  private readonly imported = new Map<string, Exported & { local: string }>();
  private readonly variables = new Map<string, string>();

  /** `draft` is the file's text without these names. */
  constructor(
    private readonly path: string,
    draft: string,
  ) {
    this.taken = new Set([...RESERVED, ...(draft.replace(TEXT_OR_COMMENT, ' ').match(NAME) ?? [])]);
  }

  /** The local name of an import: `Product`, or `PostModel` in a file that has Nest's `Post`. */
  use(symbol: Exported): string {
    const key = `${symbol.file} ${symbol.name}`;
    const known = this.imported.get(key) ?? { ...symbol, local: this.claim(symbol.name, 'Model') };
    this.imported.set(key, known);
    return known.local;
  }

  /** A variable for some words: `orderLine`, or `classRecord` for a Class. Another suffix makes another variable. */
  variable(words: string, suffix = 'Record'): string {
    const key = `${words} ${suffix}`;
    const known = this.variables.get(key) ?? this.claim(camelCase(words).replace(/^(?=\d|$)/, '_'), suffix);
    this.variables.set(key, known);
    return known;
  }

  /** The import statements for all that `use` was given. */
  imports(): string {
    const symbols = [...this.imported.values()];
    const paths = [...new Set(symbols.map(({ file }) => importPath(this.path, file)))].sort();
    const statements = paths.map((path) => {
      const own = symbols.filter(({ file }) => importPath(this.path, file) === path);
      const named = own
        .filter(({ isDefault }) => !isDefault)
        .map(({ name, local }) => (name === local ? name : `${name} as ${local}`));
      const clauses = own.filter(({ isDefault }) => isDefault).map(({ local }) => local);
      if (named.length > 0) clauses.push(`{ ${named.sort().join(', ')} }`);
      return `import ${clauses.join(', ')} from ${JSON.stringify(path)};`;
    });
    return statements.join('\n');
  }

  private claim(wanted: string, suffix: string): string {
    let name = this.taken.has(wanted) ? wanted + suffix : wanted;
    for (let count = 2; this.taken.has(name); count++) name = `${wanted}${count}`;
    this.taken.add(name);
    return name;
  }
}
