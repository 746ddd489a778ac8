import { nameOf, nodesIn, parseView, textOf, type Node } from '../check/views/syntax.js';

/** The helpers that translate their first argument, and the keyword arguments that any helper translates. */
const TRANSLATING = ['t', 'link', 'bulkAction', 'panel', 'tab'];
const TRANSLATED_KEYWORDS = ['label', 'hint', 'empty'];

/** The texts that a view has translated. */
export function textsInView(source: string): string[] {
  const parsed = parseView(source);
  if ('mistake' in parsed) throw new Error(parsed.mistake.message);
  return nodesIn(parsed.tree).flatMap(ownTextsOf);
}

function ownTextsOf(node: Node): string[] {
  if (node.typename === 'KeywordArgs') {
    return node.children.flatMap(({ key, value }) =>
      TRANSLATED_KEYWORDS.includes(nameOf(key)) ? literalsOf(value as Node) : [],
    );
  }
  const isTranslating = node.typename === 'FunCall' && TRANSLATING.includes(nameOf(node.name));
  return isTranslating ? literalsOf(node.args.children[0]) : [];
}

/** Each text that an expression may turn out to be. */
function literalsOf(node: Node | undefined): string[] {
  if (node?.typename === 'InlineIf') return [node.body, node.else_].flatMap(literalsOf);
  if (node?.typename === 'Group') return node.children.flatMap(literalsOf);
  if (node?.typename === 'Or') return [node.left, node.right].flatMap(literalsOf);
  return [textOf(node) ?? []].flat();
}
