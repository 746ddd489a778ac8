import nunjucks from 'nunjucks';

/** A node of Nunjucks' syntax tree, for which it publishes no types. `typename` says which parts it has. */
export interface Node extends Record<Part, Node> {
  typename: string;
  /** From 0. */
  lineno: number;
  colno: number;
  value: unknown;
  children: Node[];
  targets: Node[];
  ops: Node[];
  cases: Node[];
  type: string;
  ignoreMissing?: boolean;
}

type Part =
  | ('name' | 'args' | 'body' | 'key' | 'target' | 'val' | 'left' | 'right' | 'expr')
  | ('cond' | 'else_' | 'arr' | 'template' | 'names' | 'default');

interface Position {
  lineno?: number;
  colno?: number;
}

const internals = nunjucks as unknown as {
  lexer: { lex(source: string): Required<Position> };
  parser: { Parser: new (tokens: Position) => { parseAsRoot(): Node } };
  compiler: { Compiler: new (name: string) => { compile(tree: Node): void } };
  nodes: { Node: new () => Node };
};

const plain = new nunjucks.Environment() as unknown as Record<'filters' | 'tests' | 'globals', object>;

/** The names that Nunjucks itself gives a meaning. */
export const builtIn = {
  filters: Object.keys(plain.filters),
  tests: Object.keys(plain.tests),
  globals: [...Object.keys(plain.globals), 'caller', 'super'],
};

export interface SyntaxMistake {
  line: number;
  column: number;
  message: string;
}

export function parseView(source: string): { tree: Node } | { mistake: SyntaxMistake } {
  const tokens = internals.lexer.lex(source);
  try {
    const tree = new internals.parser.Parser(tokens).parseAsRoot();
    // Some mistakes show only here, such as a block that is defined twice.
    new internals.compiler.Compiler('view').compile(tree);
    return { tree };
  } catch (error) {
    const { message, lineno = tokens.lineno + 1, colno = tokens.colno + 1 } = error as Error & Position;
    const plainly = message.replace(/^(parse|compile)\w*: /, '').replace(/\.$/, '');
    return { mistake: { line: lineno, column: colno, message: `Syntax error: ${plainly}.` } };
  }
}

export function isNode(value: unknown): value is Node {
  return value instanceof internals.nodes.Node;
}

export function partsOf(node: Node): Node[] {
  const parts: Node[] = [];
  for (const value of Object.values(node)) {
    if (isNode(value)) parts.push(value);
    else if (Array.isArray(value)) parts.push(...value.filter(isNode));
  }
  return parts;
}

/** At any depth, but for what lies inside a node of the kind `stopAt`. */
export function nodesIn(root: Node, stopAt?: string): Node[] {
  const found: Node[] = [];
  const visit = (node: Node): void => {
    found.push(node);
    if (node.typename !== stopAt) partsOf(node).forEach(visit);
  };
  partsOf(root).forEach(visit);
  return found;
}

/** The name of a symbol, or the text of a string. */
export function nameOf({ value }: Node): string {
  return String(value);
}

export function textOf(node: Node | undefined): string | undefined {
  return node?.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The arguments of a call, or the parameters of a macro. The body of a `{% call %}` is the keyword `caller`. */
export function argumentsIn({ args }: Node): { positional: Node[]; keywords: Map<string, Node> } {
  const isKeywords = ({ typename }: Node): boolean => typename === 'KeywordArgs';
  const pairs = args.children.filter(isKeywords).flatMap(({ children }) => children);
  return {
    positional: args.children.filter((node) => !isKeywords(node)),
    keywords: new Map(pairs.map(({ key, value }) => [nameOf(key), value as Node])),
  };
}

/** Where an expression begins, which for `a.b` is not where Nunjucks says that it is. */
export function startOf(node: Node): Node {
  const first = { LookupVal: node.target, FunCall: node.name, Filter: node.args?.children[0] }[node.typename];
  return first ? startOf(first) : node;
}
