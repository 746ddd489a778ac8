import nunjucks from 'nunjucks';

/** A node of Nunjucks's syntax tree, which has no published types. */
interface Node {
  typename: string;
  fields: string[];
  value?: unknown;
  [field: string]: unknown;
}

/** The helpers that translate their first argument, and the keyword arguments that any helper translates. */
const TRANSLATING = ['t', 'link', 'bulkAction'];
const TRANSLATED_KEYWORDS = ['label', 'hint', 'empty'];

const { parser } = nunjucks as unknown as { parser: { parse(source: string): Node } };

/** The texts that a view has translated. */
export function textsInView(source: string): string[] {
  return textsUnder(parser.parse(source));
}

function textsUnder(node: Node): string[] {
  // The body of `{% set x %}` is not among its node's fields.
  const children = [...new Set([...node.fields, 'body'])].flatMap((field) => node[field]).filter(isNode);
  return [...ownTextsOf(node), ...children.flatMap(textsUnder)];
}

function ownTextsOf(node: Node): string[] {
  if (node.typename === 'KeywordArgs') {
    const pairs = node.children as { key: Node; value: Node }[];
    return pairs.flatMap(({ key, value }) =>
      TRANSLATED_KEYWORDS.includes(String(key.value)) ? literalsOf(value) : [],
    );
  }
  const isTranslating =
    node.typename === 'FunCall' && TRANSLATING.includes(String((node.name as Node).value));
  return isTranslating ? literalsOf((node.args as { children: Node[] }).children[0]) : [];
}

/** Each text that an expression may turn out to be. */
function literalsOf(node: unknown): string[] {
  if (!isNode(node)) return [];
  if (node.typename === 'Literal') return typeof node.value === 'string' ? [node.value] : [];
  if (node.typename === 'InlineIf') return [node.body, node.else_].flatMap(literalsOf);
  if (node.typename === 'Group') return (node.children as Node[]).flatMap(literalsOf);
  return node.typename === 'Or' ? [node.left, node.right].flatMap(literalsOf) : [];
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'typename' in value;
}
