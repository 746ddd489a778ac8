import { DomUtils, parseDocument } from 'htmlparser2';
import { classesOf } from './style.js';

export type Node = ReturnType<typeof parseDocument>['children'][number];
export type Element = NonNullable<ReturnType<typeof DomUtils.findOne>>;

export function elementsIn({ children }: Element, ...names: string[]): Element[] {
  return children.filter(DomUtils.isTag).filter(({ name }) => names.length === 0 || names.includes(name));
}

export function hasClass({ attribs }: Element, name: string): boolean {
  return classesOf(attribs).includes(name);
}

/** All the text under a node, however deep it lies. */
export function textIn(node: Node): string {
  const [texts, waiting] = [[] as string[], [node]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (DomUtils.isText(next)) texts.push(next.data);
    else if (DomUtils.isTag(next)) for (const child of next.children.toReversed()) waiting.push(child);
  }
  return texts.join(' ');
}

export function isBlank(node: Node): boolean {
  return textIn(node).trim() === '' && DomUtils.findAll(({ name }) => name === 'img', [node]).length === 0;
}

/** The label and the value of what `detail()` writes, if the node holds nothing else. */
export function detailIn(node: Node): [Element, Element] | undefined {
  if (!DomUtils.isTag(node)) return undefined;
  const [[label], [value]] = ['dt', 'dd'].map((name) => elementsIn(node, name));
  const isAll = node.children.every((child) => child === label || child === value || isBlank(child));
  return label && value && isAll ? [label, value] : undefined;
}
