// The parts of Nunjucks that its published types leave out.
import nunjucks from 'nunjucks';

/** Each kind of node has some of these. */
export interface Node {
  typename: string;
  lineno: number;
  /** A name, a text or a node. */
  value: string;
  children: Node[];
  name: Node;
  args: Node;
  key: Node;
  target: Node;
  targets: Node[];
  val: Node;
  arr: Node;
  body: Node;
  else_: Node | null;
}

interface Compiler {
  buffer: string;
  compile(node: Node): void;
  compileFilter(node: Node): void;
  compileFunCall(node: Node): void;
  compileLookupVal(node: Node): void;
  compileOutput(node: Node): void;
  getCode(): string;
  _emit(code: string): void;
  _tmpid(): string;
}

interface Runtime {
  callWrap(callee: unknown, name: string, context: object, args: unknown[]): unknown;
  fromIterator(items: unknown): unknown;
  makeKeywordArgs(values: object): object;
}

export const { compiler, parser, nodes, runtime } = nunjucks as unknown as {
  compiler: { Compiler: new () => Compiler };
  parser: { parse(source: string, extensions: [], options: object): Node };
  nodes: { Node: new () => Node };
  runtime: Runtime;
};

/** The nodes in `value` and under it, but not under those that `isLeaf` picks. */
export function nodesIn(value: unknown, isLeaf?: (node: Node) => boolean): Node[] {
  const found: Node[] = [];
  const visit = (item: unknown): void => {
    if (item instanceof nodes.Node) {
      found.push(item);
      if (!isLeaf?.(item)) Object.values(item).forEach(visit);
    } else if (Array.isArray(item)) item.forEach(visit);
  };
  visit(value);
  return found;
}
