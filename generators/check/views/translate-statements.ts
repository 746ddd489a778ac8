import { argumentsIn, isNode, nameOf, nodesIn, type Node } from './syntax.js';
import { Expressions } from './translate-expressions.js';
import { Translation, withVariables, type Scope } from './translation.js';
import type { ViewFile } from './view-file.js';

/** The type that a view declares for its model has this name in the translation. */
const MODEL_TYPE = 'ViewModel';

/**
 * A view as a TypeScript module that is checked and never run. It has no functions, so that the compiler
 * follows the type of every variable from top to bottom. `types` are the declared ones, by variable.
 */
export function translate(
  view: ViewFile,
  types: Map<string, string>,
  helpers: ReadonlySet<string>,
): Translation {
  const out = new Translation(view, helpers);
  out.lines.push(`export type ${MODEL_TYPE} = ${types.get('model') ?? 'any'};`);
  const declared = [...new Map([...types, ['model', MODEL_TYPE]])].map(([name, type]) => {
    const own = out.newName();
    out.lines.push(`declare const ${own}: ${type};`);
    return [name, own] as const;
  });
  const scope = { variables: new Map(declared), row: '$.any()', isConditional: false, macros: [] };
  if (view.tree) new Statements(out).template(view.tree, scope);
  return out;
}

export class Statements {
  private readonly expressions: Expressions;
  private top!: Scope;

  constructor(private readonly out: Translation) {
    this.expressions = new Expressions(out, this);
  }

  template(tree: Node, declared: Scope): void {
    const macros = this.out.view.find('Macro');
    for (const macro of macros) this.out.macros.set(nameOf(macro.name), macro);
    const imported = this.out.view
      .find('Import', 'FromImport')
      .flatMap(
        ({ target, names }) =>
          target ?? names.children.map((name) => (isNode(name.value) ? name.value : name)),
      );
    this.top = this.withSets(
      tree,
      withVariables(
        declared,
        imported.map((name) => [nameOf(name), '$.any()']),
      ),
    );
    this.statement(tree, this.top);
    for (const macro of macros)
      if (!this.out.expandedMacros.has(macro)) this.expand(macro, [], new Map(), this.top);
  }

  /** A macro's body, with its parameters as one call gives them, so that they have that call's types. */
  expand(macro: Node, positional: string[], keywords: Map<string, string>, from: Scope): void {
    if (from.macros.includes(macro)) return;
    this.out.expandedMacros.add(macro);
    let scope: Scope = {
      ...from,
      variables: this.top.variables,
      isConditional: true,
      macros: [...from.macros, macro],
    };
    const parameters = argumentsIn(macro);
    const names = [...parameters.positional.map(nameOf), ...parameters.keywords.keys()];
    for (const [index, name] of names.entries()) {
      const fallback = parameters.keywords.get(name);
      const given = positional[index] ?? keywords.get(name);
      const code = given ?? (fallback ? this.expressions.of(fallback, scope) : '$.any()');
      scope = withVariables(scope, [[name, this.out.constant(code)]]);
    }
    this.statement(macro.body, this.withSets(macro.body, scope));
  }

  statement(node: Node | null | undefined, scope: Scope): void {
    const { lines } = this.out;
    const of = (expression: Node): string => this.expressions.of(expression, scope);
    switch (node?.typename) {
      case 'Root':
      case 'NodeList':
        return node.children.forEach((child) => this.statement(child, scope));
      case 'Output':
        for (const child of node.children)
          if (child.typename !== 'TemplateData') lines.push(`$.any(${of(child)});`);
        return;
      case 'If':
      case 'IfAsync':
        this.block(`if (${of(node.cond)})`, node.body, scope);
        return this.block('else', node.else_, scope);
      case 'Switch': {
        const subject = of(node.expr);
        for (const { cond, body } of node.cases)
          this.block(`if (${this.expressions.equality(subject, '==', cond, scope)})`, body, scope);
        return this.block('', node.default, scope);
      }
      case 'For':
      case 'AsyncEach':
      case 'AsyncAll':
        return this.loop(node, scope);
      case 'Set': {
        const value = this.out.constant(of(isNode(node.value) ? node.value : node.body));
        return void lines.push(
          ...node.targets.map((target) => `${scope.variables.get(nameOf(target))} = ${value};`),
        );
      }
      case 'Block':
        return this.statement(node.body, scope);
      case 'Include':
      case 'Extends':
      case 'Import':
      case 'FromImport':
        return void lines.push(`$.any(${of(node.template)});`);
    }
  }

  private block(head: string, body: Node | undefined, scope: Scope): void {
    this.out.lines.push(`${head} {`);
    this.statement(body, { ...scope, isConditional: true });
    this.out.lines.push('}');
  }

  private loop({ name, arr, body, else_ }: Node, scope: Scope): void {
    const isPair = name.typename === 'Array';
    const added = (isPair ? name.children : [name]).map(
      (each) => [nameOf(each), this.out.newName()] as const,
    );
    const names = added.map(([, own]) => own).join(', ');
    const list = this.expressions.of(arr, scope);
    const head = isPair
      ? `for (const [${names}] of $.entries(${list}))`
      : `for (const ${names} of $.items(${list}))`;
    this.block(head, body, withVariables(scope, [...added, ['loop', '$.loop']]));
    this.block('if ($.any())', else_, scope);
  }

  /** Declares what `{% set %}` assigns, with no type, so that each assignment gives it one. */
  private withSets(body: Node, scope: Scope): Scope {
    const sets = nodesIn(body, 'Macro').filter(({ typename }) => typename === 'Set');
    const names = new Set(sets.flatMap(({ targets }) => targets.map(nameOf)));
    const added = [...names].map((name) => {
      const own = this.out.newName();
      const before = scope.variables.get(name);
      this.out.lines.push(`let ${own};`, ...(before ? [`${own} = ${before};`] : []));
      return [name, own] as const;
    });
    return withVariables(scope, added);
  }
}
