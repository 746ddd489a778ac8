import { Node, type Decorator } from 'ts-morph';
import { constantOf, declarationsOf, decoratorName, decoratorOrigin, textOf } from './syntax.js';

/** An app may well have a decorator of its own by the same name. */
export function purlinDecoratorsOf(name: string, holders: { getDecorators(): Decorator[] }[]): Decorator[] {
  return holders
    .flatMap((holder) => holder.getDecorators())
    .filter((each) => decoratorName(each) === name && isPurlins(each));
}

function isPurlins(decorator: Decorator): boolean {
  if (decoratorOrigin(decorator) === 'purlin') return true;
  const [declaration] = declarationsOf(decorator.getNameNode());
  // An app's own module may pass Purlin's decorators on.
  return (
    !declaration ||
    /\/src\/model\/(business\/)?[\w-]+\.d\.ts$/.test(declaration.getSourceFile().getFilePath())
  );
}

/** What a constant stands for, as in `read: STAFF`. */
export function resolved(node: Node | undefined): Node | undefined {
  if (Node.isAsExpression(node) || Node.isSatisfiesExpression(node) || Node.isParenthesizedExpression(node))
    return resolved(node.getExpression());
  if (Node.isVariableDeclaration(node) || Node.isPropertyAssignment(node))
    return resolved(node.getInitializer());
  const isName = Node.isIdentifier(node) || Node.isPropertyAccessExpression(node);
  return isName ? resolved(declarationsOf(node)[0]) : node;
}

/** The members of an object that is written out, through constants and spreads. Undefined for any other expression. */
export function entriesOf(given: Node | undefined): Map<string, Node | undefined> | undefined {
  const object = resolved(given);
  if (!Node.isObjectLiteralExpression(object)) return undefined;
  return new Map(
    object.getProperties().flatMap((member): [string, Node | undefined][] => {
      if (Node.isSpreadAssignment(member)) return [...(entriesOf(member.getExpression()) ?? [])];
      const name = textOf(member.getNameNode()) ?? member.getName();
      if (Node.isShorthandPropertyAssignment(member))
        return [[name, member.getValueSymbol()?.getValueDeclaration()]];
      return [[name, Node.isPropertyAssignment(member) ? member.getInitializer() : member]];
    }),
  );
}

/** A list of constant texts and numbers. One of them alone is a list of one. */
export function listOf(given: Node | undefined): (string | number)[] | undefined {
  const list = resolved(given);
  const items = Node.isArrayLiteralExpression(list)
    ? list.getElements().flatMap((item) => listOf(Node.isSpreadElement(item) ? item.getExpression() : item))
    : [constantOf(given) ?? constantOf(list)];
  return items.every((item) => typeof item === 'string' || typeof item === 'number') ? items : undefined;
}
