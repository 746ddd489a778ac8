import { ts } from 'ts-morph';
import { humanize } from '../../src/support/words.js';

const TILES = ['figureTile', 'chartTile', 'listTile', 'waitingTile', 'viewTile'];

/** What takes a text to translate as its first argument. */
const TRANSLATING = ['t', 'translate', 'wording', 'Unreadable', 'notice', 'confirmation', ...TILES];

/** The texts that a TypeScript or JavaScript file has translated. So are the values of `properties`. */
export function textsInCode(source: string, properties: readonly string[] = []): string[] {
  const texts: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
      if (ts.isIdentifier(callee) && TRANSLATING.includes(callee.text))
        texts.push(...literalsOf(node.arguments?.[0]));
    } else if (
      ts.isPropertyAssignment(node) &&
      ts.isIdentifier(node.name) &&
      properties.includes(node.name.text)
    ) {
      texts.push(...literalsOf(node.initializer));
    }
    texts.push(...figureHeadingsIn(node));
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('source.ts', source, ts.ScriptTarget.Latest));
  return texts;
}

/** A summary's figures are headed by their names. */
function figureHeadingsIn(node: ts.Node): string[] {
  const isFigures =
    ts.isPropertyAssignment(node) && ts.isIdentifier(node.name) && node.name.text === 'figures';
  if (!isFigures || !ts.isObjectLiteralExpression(node.initializer)) return [];
  return node.initializer.properties.flatMap(({ name }) =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name)) ? humanize(name.text) : [],
  );
}

/** Each text that an expression may turn out to be. */
function literalsOf(node: ts.Expression | undefined): string[] {
  if (!node) return [];
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isParenthesizedExpression(node)) return literalsOf(node.expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(literalsOf);
  if (!ts.isBinaryExpression(node)) return [];
  const [left, right] = [literalsOf(node.left), literalsOf(node.right)];
  if (node.operatorToken.kind !== ts.SyntaxKind.PlusToken) return [...left, ...right];
  return left.flatMap((start) => right.map((end) => start + end));
}
