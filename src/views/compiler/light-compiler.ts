import { compiler, nodesIn, type Node } from './nunjucks-internals.js';

/** What needs Nunjucks' own frames and context. */
const HEAVY = /^(Extends|Block|Include|Import|FromImport|Macro|Async.*|IfAsync)$/;

/** The one reason for which a view is left to Nunjucks. */
export class NeedsNunjucks extends Error {}

const quote = JSON.stringify;

/** How a name is read and written inside a loop or a `{% call %}` block. */
interface Local {
  id: string;
  /** Until it is set, the name means what it means outside. */
  isSet: boolean;
}

/**
 * Nunjucks' compiler, with a view's variables as those of a JavaScript function, and Purlin's helpers called directly.
 * It throws `NeedsNunjucks` on what it cannot compile to the very same effect. The names in its code are given by compile-view.ts.
 */
export class LightCompiler extends compiler.Compiler {
  /** Made once for the view. */
  private readonly constants: string[] = [];
  /** The variables of the view as a whole, by their names. */
  private readonly outermost = new Map<string, string>();
  private readonly blocks: Map<string, Local>[] = [];
  private readonly setOutermost: Set<string>;

  constructor(
    private readonly tree: Node,
    private readonly isHelper: (name: string) => boolean,
  ) {
    super();
    this.setOutermost = namesSetIn(tree);
    this.buffer = 'output';
  }

  /** The body of a function that gives the view's function. */
  toCode(): string {
    if (nodesIn(this.tree).some(({ typename }) => HEAVY.test(typename)))
      throw new NeedsNunjucks('It needs frames.');
    for (const child of this.tree.children) this.compile(child);
    const variables = [...this.outermost].map(([name, id]) => {
      const key = quote(name);
      return `var ${id} = ${key} in own ? own[${key}] : ${key} in shared ? shared[${key}] : globals[${key}];`;
    });
    return `${this.constants.join('\n')}
      return function view(context) {
        var { own, shared, page } = context, output = "", lineno = 0, colno, holder, member;
        ${variables.join('\n')}
        try { ${this.getCode()} } catch (error) { throw runtime.handleError(error, lineno, colno); }
        return output;
      };`;
  }

  compileSymbol({ value }: Node): void {
    this._emit(this.read(value));
  }

  override compileLookupVal(node: Node): void {
    if (node.val.typename !== 'Literal') return super.compileLookupVal(node);
    this.emit('(typeof (member = (holder = (', node.target, '))?.[', node.val);
    this._emit(']) === "function" ? member.bind(holder) : member)');
  }

  override compileOutput({ children }: Node): void {
    for (const child of children) {
      if (child.typename === 'TemplateData') this._emit(`output += ${quote(child.value)};\n`);
      else if (!this.compilePhrase(child)) this.emit('output += escape(', child, ');\n');
    }
  }

  /** Nunjucks notes the line of calls only, and so blames the last of those for a filter's error. */
  override compileFilter(node: Node): void {
    this._emit(`(lineno = ${node.lineno}, `);
    super.compileFilter(node);
    this._emit(')');
  }

  override compileFunCall(node: Node): void {
    const { name, lineno } = node;
    if (name.typename !== 'Symbol' || !this.isHelper(name.value)) return super.compileFunCall(node);
    const { positional, keywords } = argumentsOf(node);
    const [key, callee] = [quote(name.value), this.read(name.value)];
    const [usual, helper] = [this.constant(`globals[${key}]`), this.constant(`helpers[${key}]`)];
    const body = keywords.find(({ key }) => key.value === 'caller')?.value;
    const options = keywords.filter(({ key }) => key.value !== 'caller');
    // A view's own variable may have a helper's name.
    this._emit(
      `(lineno = ${lineno}, ${callee} === ${usual} ? ${helper} : asHelper(${callee}, ${key}, context))`,
    );
    this.emit('({ page, options: {', ...options.flatMap((pair) => [pair, ',']));
    this.emit('}, body: ', body ?? 'undefined', ' }', ...positional.flatMap((value) => [', ', value]), ')');
  }

  compileCaller({ args, body }: Node): void {
    if (args.children.some(({ typename }) => typename !== 'Symbol'))
      throw new NeedsNunjucks('It has defaults.');
    const names = args.children.map(({ value }) => value);
    this.withLocals(names, body, (ids, declarations) => {
      this._emit(names.length > 0 ? `runtime.makeMacro(${quote(names)}, [], ` : '(');
      this._emit(`function (${ids.join(', ')}) { var output = "", holder, member; ${declarations}`);
      this.emit(body, 'return trusted(output); })');
    });
  }

  compileSet({ targets, value, body }: Node): void {
    const block = this.blocks.at(-1);
    const ids = targets.map(({ value: name }) => block?.get(name)?.id ?? this.outermostId(name));
    this.emit(`${ids.join(' = ')} = `, value ?? body, ';\n');
    for (const { value: name } of block ? [] : targets)
      this._emit(`context.setVariable(${quote(name)}, ${ids[0]});\n`);
  }

  compileFor({ name, arr, body, else_ }: Node): void {
    const isPair = name.typename === 'Array';
    const names = (isPair ? name.children : [name]).map(({ value }) => value);
    const [items, i, length] = [this._tmpid(), this._tmpid(), this._tmpid()];
    const usesLoop = nodesIn(body).some(({ typename, value }) => typename === 'Symbol' && value === 'loop');
    this.emit(`var ${items} = ${isPair ? 'pairsOf' : 'itemsOf'}(`, arr, `), ${length} = ${items}.length;\n`);
    this.withLocals(usesLoop ? [...names, 'loop'] : names, body, (ids, declarations) => {
      this._emit(`${declarations} for (var ${i} = 0; ${i} < ${items}.length; ${i}++) {\n`);
      names.forEach((_name, at) =>
        this._emit(`var ${ids[at]} = ${items}[${i}]${isPair ? `[${at}]` : ''};\n`),
      );
      if (usesLoop) this._emit(`var ${ids.at(-1)} = loopAt(${i}, ${length});\n`);
      this.emit(body, '}\n');
    });
    if (!else_) return;
    this.withLocals([], else_, (_ids, declarations) =>
      this.emit(`if (!${length}) { ${declarations}`, else_, '}\n'),
    );
  }

  /** False when the node is not `t("…")` with keyword arguments only. */
  private compilePhrase(node: Node): boolean {
    if (node.typename !== 'FunCall' || node.name.value !== 't' || !this.isHelper('t')) return false;
    const { positional, keywords } = argumentsOf(node);
    const [text] = positional;
    if (positional.length !== 1 || text.typename !== 'Literal' || typeof text.value !== 'string')
      return false;
    if (keywords.some(({ key }) => key.value === 'caller')) return false;
    const phrase = this.constant(
      `new Phrase(${quote(text.value)}, ${quote(keywords.map(({ key }) => key.value))})`,
    );
    this._emit(
      `output += ${this.read('t')} === ${this.constant('globals.t')} ? ${phrase}.markup(context.messages, [`,
    );
    this.emit(...keywords.flatMap(({ value }) => [value, ',']), ']) : escape(', node, ');\n');
    return true;
  }

  /** `given` are the names that the block starts with. `write` gets their variables, and declares the others. */
  private withLocals(
    given: string[],
    body: Node,
    write: (ids: string[], declarations: string) => void,
  ): void {
    const block = new Map(given.map((name) => [name, { id: this._tmpid(), isSet: false }]));
    const ids = [...block.values()].map(({ id }) => id);
    let declarations = '';
    for (const name of namesSetIn(body)) {
      // Nunjucks decides while it runs which of the two is meant.
      if (this.setOutermost.has(name) || [...this.blocks, block].some((outer) => outer.has(name)))
        throw new NeedsNunjucks(`"${name}" is set in two places.`);
      const id = this._tmpid();
      block.set(name, { id, isSet: true });
      declarations += `var ${id} = undefined;`;
    }
    this.blocks.push(block);
    write(ids, declarations);
    this.blocks.pop();
  }

  private read(name: string): string {
    const local = this.blocks.findLastIndex((block) => block.has(name));
    if (local < 0) return this.outermostId(name);
    const { id, isSet } = this.blocks[local].get(name) as Local;
    return isSet ? `(${id} !== undefined ? ${id} : ${this.outermostId(name)})` : id;
  }

  private outermostId(name: string): string {
    if (!this.outermost.has(name)) this.outermost.set(name, this._tmpid());
    return this.outermost.get(name) as string;
  }

  private constant(code: string): string {
    const id = this._tmpid();
    this.constants.push(`const ${id} = ${code};`);
    return id;
  }

  private emit(...parts: (string | Node)[]): void {
    for (const part of parts) {
      if (typeof part === 'string') this._emit(part);
      else this.compile(part);
    }
  }
}

function argumentsOf({ args }: Node): { positional: Node[]; keywords: Node[] } {
  const last = args.children.at(-1);
  if (last?.typename !== 'KeywordArgs') return { positional: args.children, keywords: [] };
  return { positional: args.children.slice(0, -1), keywords: last.children };
}

/** Not those of the loops and `{% call %}` blocks inside it. */
function namesSetIn(body: Node): Set<string> {
  const own = nodesIn(body, ({ typename }) => typename === 'For' || typename === 'Caller');
  return new Set(
    own.flatMap(({ typename, targets }) => (typename === 'Set' ? targets : [])).map(({ value }) => value),
  );
}
