import { Node, type ClassDeclaration, type Decorator } from 'ts-morph';
import { classRulesFrom } from '../../src/model/access.js';
import type { Role } from '../../src/support/current-request.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { lineageOf, type Property } from './properties.js';
import { constantOf, declarationsOf, decoratorName, decoratorOrigin } from './syntax.js';

/** From the nearest class that has `@Access`. */
export function classAccessOf(type: ClassDeclaration): ModelDescription['access'] {
  const options = optionsOf('Access', lineageOf(type).toReversed());
  return options && classRulesFrom(options);
}

export function fieldAccessOf({ declarations }: Property): Pick<FieldDescription, 'access' | 'tenant'> {
  const [access, tenant] = ['Access', 'Tenant'].map((name) => optionsOf(name, declarations));
  return {
    ...(access && { access: { read: access.read, write: access.write ?? access.read } }),
    ...(tenant && { tenant: { seeAll: Array.isArray(tenant.seeAll) ? tenant.seeAll : [] } }),
  };
}

function optionsOf(
  name: string,
  holders: { getDecorators(): Decorator[] }[],
): Record<string, Role[] | 'rule'> | undefined {
  const decorator = holders
    .flatMap((holder) => holder.getDecorators())
    .find((each) => decoratorName(each) === name && isPurlins(each));
  return decorator && rulesIn(decorator.getArguments()[0]);
}

/** An app may well have a decorator of its own by one of these names. */
function isPurlins(decorator: Decorator): boolean {
  return decoratorOrigin(decorator) === 'purlin' || declarationsOf(decorator.getNameNode()).length === 0;
}

function rulesIn(given: Node | undefined): Record<string, Role[] | 'rule'> {
  const options = resolved(given);
  const members = Node.isObjectLiteralExpression(options) ? options.getProperties() : [];
  const entries = members.flatMap((member): [string, Role[] | 'rule'][] => {
    if (Node.isSpreadAssignment(member)) return Object.entries(rulesIn(member.getExpression()));
    const value = Node.isShorthandPropertyAssignment(member)
      ? member.getValueSymbol()?.getValueDeclaration()
      : Node.isPropertyAssignment(member) && member.getInitializer();
    return [[member.getName().replace(/['"]/g, ''), rolesIn(value || undefined) ?? 'rule']];
  });
  return Object.fromEntries(entries);
}

function rolesIn(given: Node | undefined): Role[] | undefined {
  const list = resolved(given);
  if (!Node.isArrayLiteralExpression(list)) return undefined;
  const roles = list
    .getElements()
    .flatMap((item) => (Node.isSpreadElement(item) ? rolesIn(item.getExpression()) : constantOf(item)));
  return roles.every((role) => typeof role === 'string' || typeof role === 'number') ? roles : undefined;
}

/** What a constant stands for, as in `read: STAFF`. */
function resolved(node: Node | undefined): Node | undefined {
  if (Node.isAsExpression(node) || Node.isSatisfiesExpression(node)) return resolved(node.getExpression());
  if (Node.isVariableDeclaration(node) || Node.isPropertyAssignment(node))
    return resolved(node.getInitializer());
  const isName = Node.isIdentifier(node) || Node.isPropertyAccessExpression(node);
  return isName ? resolved(declarationsOf(node)[0]) : node;
}
