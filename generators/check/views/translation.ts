import type { HelperRule } from './helper-rules.js';
import type { Node } from './syntax.js';
import type { ViewFile } from './view-file.js';

/** One call of a helper. In a macro, there is one for each call of the macro. */
export interface HelperCall {
  helper: string;
  rule: HelperRule;
  node: Node;
  positional: Node[];
  keywords: Map<string, Node>;
  /** It lies in a branch, a loop or a macro, so it may not run. */
  isConditional: boolean;
  /** The `{% call %}` that it lies in. */
  within?: HelperCall;
}

/** What the names in a part of a view stand for. */
export interface Scope {
  /** The name that each variable has in the translation. */
  variables: ReadonlyMap<string, string>;
  /** Stands for a row of the grid or the table around. */
  row: string;
  within?: HelperCall;
  isConditional: boolean;
  /** The macros that are being expanded. */
  macros: readonly Node[];
}

/** A view as TypeScript, and what was noticed on the way. */
export class Translation {
  readonly lines: string[] = [];
  /** The translation refers to each by its index. */
  readonly calls: HelperCall[] = [];
  /** Variables and functions that the view does not define. */
  readonly freeNames = new Set<Node>();
  /** Those that are expected to be missing, as in `x is defined`. */
  readonly optionalNames = new Set<string>();
  readonly macros = new Map<string, Node>();
  readonly expandedMacros = new Set<Node>();
  private count = 0;

  constructor(
    readonly view: ViewFile,
    readonly helpers: ReadonlySet<string>,
  ) {}

  /** No two variables share a name, so that none can hide another or be a word of TypeScript. */
  newName(): string {
    return `v${++this.count}`;
  }

  /** Evaluates `code` here, once, and gives its name. */
  constant(code: string): string {
    const name = this.newName();
    this.lines.push(`const ${name} = ${code};`);
    return name;
  }
}

export function withVariables(scope: Scope, added: Iterable<readonly [string, string]>): Scope {
  return { ...scope, variables: new Map([...scope.variables, ...added]) };
}
