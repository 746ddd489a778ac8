import nunjucks from 'nunjucks';
import { escape } from './html.js';

/*
 * Rendering is most of what a page costs, and most of that is Nunjucks' general machinery: a context that copies
 * its variables, a function call for each property, seven assignments for each turn of a loop. So a view that
 * stands alone (no extends, block, include or import) is compiled by Nunjucks' own compiler with three of its
 * methods replaced, and run on a lighter context. test/views/compile-view.spec.ts holds both ways to one output.
 */

type Variables = Record<string, unknown>;

/** Gives the markup, and a way to read the variables as the view left them. */
export type RunView = (own: Variables, shared: Variables) => { markup: string; variables(): Variables };

interface Node {
  typename: string;
  value: string;
  target: Node;
  val: Node;
  fields: string[];
}

interface Compiler {
  compile(node: Node, frame?: unknown): void;
  compileLookupVal(node: Node, frame: unknown): void;
  compileSymbol(node: Node, frame: unknown): void;
  getCode(): string;
  _emit(code: string): void;
  _compileExpression(node: Node, frame: unknown): void;
}

interface Frame {
  topLevel: boolean;
  variables: Variables;
  resolve(name: string, forWrite: boolean): Frame | undefined;
}

type Root = (
  env: unknown,
  context: unknown,
  frame: unknown,
  runtime: unknown,
  done: (error: unknown, markup: string) => void,
) => void;

const { compiler, parser, nodes, runtime } = nunjucks as unknown as {
  compiler: { Compiler: new (path: string) => Compiler };
  parser: { parse(source: string, extensions: [], options: object): Node };
  nodes: { Node: new () => Node };
  runtime: { Frame: new (parent?: Frame, isolateWrites?: boolean) => Frame };
};

const USES_OTHER_FILES = new Set([
  'Extends',
  'Block',
  'Include',
  'Import',
  'FromImport',
  'AsyncEach',
  'AsyncAll',
  'IfAsync',
]);
/** Where each kind of node has the names that it gives a value. */
const BINDS: Record<string, string[]> = {
  Set: ['targets'],
  For: ['name'],
  Macro: ['name', 'args'],
  Caller: ['args'],
};

/** No name here has a dot in it, so none is split. */
class LightFrame extends runtime.Frame {
  set(name: string, value: unknown, resolveUp?: boolean): void {
    ((resolveUp && this.resolve(name, true)) || this).variables[name] = value;
  }

  push(isolateWrites?: boolean): LightFrame {
    return new LightFrame(this, isolateWrites);
  }
}

const lightRuntime = { ...runtime, Frame: LightFrame, suppressValue: escape };

export function compileView(source: string, path: string, environment: nunjucks.Environment): RunView {
  const { opts, globals } = environment as unknown as { opts: object; globals: Variables };
  // Also reports a mistake in the source, in Nunjucks' own words.
  const template = new nunjucks.Template(`${source}{{ $end() }}`, environment, path, true);
  const tree = parser.parse(source, [], opts);
  if (nodesIn(tree).some(({ typename }) => USES_OTHER_FILES.has(typename))) return runByNunjucks(template);

  const lighter = new LightCompiler(path, tree);
  lighter.compile(tree);
  const { root } = new Function(`var holder, member;\n${lighter.getCode()}`)() as { root: Root };
  return (own, shared) => {
    const context = new LightContext(environment, own, shared, globals);
    const frame = new LightFrame();
    frame.topLevel = true;
    let markup = '';
    root(environment, context, frame, lightRuntime, (error, output) => {
      if (error) throw error;
      markup = output;
    });
    return { markup, variables: () => context.ctx };
  };
}

function runByNunjucks(template: nunjucks.Template): RunView {
  return (own, shared) => {
    let variables = { ...shared, ...own };
    function $end(this: { getVariables(): Variables }): void {
      variables = this.getVariables();
    }
    return { markup: template.render({ ...variables, $end }), variables: () => variables };
  };
}

class LightCompiler extends compiler.Compiler {
  private readonly bound = new Set(['loop', 'caller']);
  private readonly usesLoop: boolean;

  constructor(path: string, tree: Node) {
    super(path);
    const all = nodesIn(tree);
    const binders = all.flatMap((node) =>
      (BINDS[node.typename] ?? []).flatMap((field) => nodesIn(Reflect.get(node, field))),
    );
    for (const { typename, value } of binders) if (typename === 'Symbol') this.bound.add(value);
    this.usesLoop = all.some(({ typename, value }) => typename === 'Symbol' && value === 'loop');
  }

  override compileSymbol(node: Node, frame: unknown): void {
    if (this.bound.has(node.value)) super.compileSymbol(node, frame);
    else this._emit(`context.lookup(${JSON.stringify(node.value)})`);
  }

  override compileLookupVal(node: Node, frame: unknown): void {
    if (node.val.typename !== 'Literal') return super.compileLookupVal(node, frame);
    this._emit('(typeof (member = (holder = (');
    this._compileExpression(node.target, frame);
    this._emit(`))?.[${JSON.stringify(node.val.value)}]) === "function" ? member.bind(holder) : member)`);
  }

  _emitLoopBindings(_node: Node, _items: string, i: string, length: string): void {
    if (!this.usesLoop) return;
    this._emit(
      `frame.variables.loop = { index: ${i} + 1, index0: ${i}, revindex: ${length} - ${i}, revindex0: ${length} - ${i} - 1, ` +
        `first: ${i} === 0, last: ${i} === ${length} - 1, length: ${length} };\n`,
    );
  }
}

class LightContext {
  constructor(
    readonly env: nunjucks.Environment,
    private own: Variables,
    private readonly shared: Variables,
    private readonly globals: Variables,
  ) {}

  get ctx(): Variables {
    return { ...this.shared, ...this.own };
  }

  lookup(name: string): unknown {
    if (name in this.own) return this.own[name];
    return name in this.shared ? this.shared[name] : this.globals[name];
  }

  /** Into a copy, as the view may be run again with the same variables. */
  setVariable(name: string, value: unknown): void {
    this.own = { ...this.own, [name]: value };
  }

  addExport(): void {}
}

/** A node and all those under it. */
function nodesIn(value: unknown): Node[] {
  if (Array.isArray(value)) return value.flatMap(nodesIn);
  return value instanceof nodes.Node ? [value, ...Object.values(value).flatMap(nodesIn)] : [];
}
