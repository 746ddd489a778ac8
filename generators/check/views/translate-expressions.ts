import { helperRules } from './helper-rules.js';
import { mark, quote } from './marks.js';
import { filterTypes } from './prelude.js';
import { argumentsIn, nameOf, partsOf, textOf, type Node } from './syntax.js';
import type { Statements } from './translate-statements.js';
import { withVariables, type HelperCall, type Scope, type Translation } from './translation.js';

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

/** Nunjucks reads any property of null as blank, hence the `!` after everything that is read from. */
export class Expressions {
  constructor(
    private readonly out: Translation,
    private readonly statements: Statements,
  ) {}

  of(node: Node, scope: Scope): string {
    const of = (part: Node): string => this.of(part, scope);
    const maybe = (part: Node): string => this.of(part, { ...scope, isConditional: true });
    switch (node.typename) {
      case 'Literal':
        return typeof node.value === 'string'
          ? quote(node.value)
          : `(${node.value instanceof RegExp ? '$.any()' : node.value})`;
      case 'Symbol':
        return this.variable(node, scope);
      case 'LookupVal': {
        const owner = of(node.target);
        return this.property(owner, textOf(node.val), node.val) ?? `$.at(${owner}, ${of(node.val)})`;
      }
      case 'Group':
        return `(${node.children.map(of).join(', ') || '$.any()'})`;
      case 'Array':
        return node.children.length > 0 ? `([${node.children.map(of).join(', ')}] as const)` : '$.any()';
      case 'Dict':
        return `({ ${node.children.map(({ key, value }) => `${quote(nameOf(key))}: ${of(value as Node)}`).join(', ')} })`;
      case 'And':
      case 'Or':
        return `(${of(node.left)} ${node.typename === 'And' ? '&&' : '||'} ${maybe(node.right)})`;
      case 'Not':
        return `(!${of(node.target)})`;
      case 'InlineIf':
        return `(${of(node.cond)} ? ${maybe(node.body)} : ${node.else_ ? maybe(node.else_) : 'undefined'})`;
      case 'Compare':
        if (node.ops.length > 1 || !/^[=!]/.test(node.ops[0].type)) break;
        return this.equality(of(node.expr), node.ops[0].type, node.ops[0].expr, scope);
      case 'Is':
        this.mayBeMissing(node.left);
        return `$.any(${[node.left, ...(node.right.args?.children ?? [])].map(of).join(', ')})`;
      case 'Filter':
        return this.filter(node, scope);
      case 'FunCall':
        return this.call(node, scope);
      case 'Capture':
        this.statements.statement(node.body, scope);
        return '$.any()';
      case 'Caller':
        this.body(node, '$.any()', scope);
        return '$.any()';
    }
    return `$.any(${partsOf(node).map(of).join(', ')})`;
  }

  equality(left: string, operator: string, right: Node, scope: Scope): string {
    return `(${left} ${operator} ${this.markOf(right)}${this.of(right, scope)})`;
  }

  private variable(node: Node, { variables }: Scope): string {
    const own = variables.get(nameOf(node));
    if (!own && !this.out.macros.has(nameOf(node))) this.out.freeNames.add(node);
    return own ?? '$.any()';
  }

  private property(owner: string, name: string | undefined, at: Node): string | undefined {
    return name !== undefined && IDENTIFIER.test(name) ? `${owner}!.${this.markOf(at)}${name}` : undefined;
  }

  private filter(node: Node, scope: Scope): string {
    const { positional, keywords } = argumentsIn(node);
    const { as = 'any', attribute } = filterTypes.get(nameOf(node.name)) ?? {};
    if (as === 'either') this.mayBeMissing(positional[0]);
    const [subject, ...rest] = [...positional, ...keywords.values()].map((each) => this.of(each, scope));
    const named =
      attribute === undefined ? undefined : (keywords.get('attribute') ?? positional[attribute + 1]);
    const path = textOf(named)?.split('.');
    if (!named || !path) return `$.${as}(${[subject, ...rest].join(', ')})`;
    const list = this.out.constant(subject);
    const read = path.reduce(
      (owner, name) => this.property(owner, name, named) ?? '$.any()',
      `$.item(${list})`,
    );
    return `$.${as}(${[list, read, ...rest].join(', ')})`;
  }

  private call(node: Node, scope: Scope): string {
    const name = node.name.typename === 'Symbol' ? nameOf(node.name) : '';
    const macro = this.out.macros.get(name);
    if (!macro && this.out.helpers.has(name) && !scope.variables.has(name))
      return this.helper(name, node, scope);
    const { positional, keywords } = argumentsIn(node);
    const given = positional.map((each) => this.of(each, scope));
    const named = new Map([...keywords].map(([key, value]) => [key, this.of(value, scope)]));
    if (!macro) return `${this.of(node.name, scope)}!(${[...given, ...named.values()].join(', ')})`;
    this.statements.expand(macro, given, named, scope);
    return '$.any()';
  }

  private helper(helper: string, node: Node, scope: Scope): string {
    const { positional, keywords } = argumentsIn(node);
    const { within, isConditional } = scope;
    const rule = helperRules[helper] ?? {};
    const call: HelperCall = { helper, rule, node, positional, keywords, within, isConditional };
    const id = this.out.calls.push(call) - 1;
    const given = positional
      .map((each) => this.of(each, scope))
      .map((code) => (rule.opens ? this.out.constant(code) : code));
    for (const [key, value] of keywords)
      if (key !== 'caller') this.out.lines.push(`$.any(${this.of(value, scope)});`);
    const body = keywords.get('caller');
    if (body) {
      const row = rule.opens
        ? this.out.constant(`$.row(${given.slice(0, 2).join(', ') || '$.any()'})`)
        : scope.row;
      this.body(body, rule.opens || rule.field === 'row' ? row : '$.any()', { ...scope, row, within: call });
    }
    return `$.helper.${helper}(${[id, scope.row, ...given].join(', ')})`;
  }

  /** The body of a `{% call %}`, whose first parameter is `first`. */
  private body(caller: Node, first: string, scope: Scope): void {
    const { positional, keywords } = argumentsIn(caller);
    const names = [...positional.map(nameOf), ...keywords.keys()];
    const parameters = names.map(
      (name, index) => [name, this.out.constant(index === 0 ? first : '$.any()')] as const,
    );
    this.statements.statement(caller.body, withVariables(scope, parameters));
  }

  private mayBeMissing(node: Node): void {
    if (node.typename === 'Symbol') this.out.optionalNames.add(nameOf(node));
  }

  private markOf(node: Node): string {
    return mark(this.out.view.offsetOf(node));
  }
}
