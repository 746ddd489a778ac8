import { elementsIn, isBlank, type Element, type Node } from './markup.js';

const WIDEST_SPAN = 50;

const PARTS = { thead: 'head', tbody: 'body', tfoot: 'foot' } as const;

export interface TableOutline {
  rows: {
    part: 'head' | 'body' | 'foot';
    within: Element[];
    cells: { element: Element; column: number; span: number }[];
  }[];
  /** What is in the table but in none of its cells, such as the caption. It is printed above. */
  strays: Node[];
}

/** A cell that spans rows stands in the first of them, and leaves its place empty in the others. */
export function outlineOf(table: Element): TableOutline {
  const outline: TableOutline = { rows: [], strays: [] };
  const takenUntil: number[] = [];
  const visit = (parent: Element, within: Element[]): void => {
    const known = elementsIn(
      parent,
      ...(parent.name === 'tr' ? ['th', 'td'] : ['tr', ...(parent === table ? Object.keys(PARTS) : [])]),
    );
    const isKnown = new Set<Node>(known);
    for (const node of parent.children) if (!isKnown.has(node) && !isBlank(node)) outline.strays.push(node);
    if (parent.name !== 'tr') return known.forEach((child) => visit(child, [...within, child]));

    const row = outline.rows.length;
    let next = 0;
    const cells = known.map((element) => {
      while (takenUntil[next] > row) next++;
      const [column, span] = [next, countOf(element.attribs.colspan)];
      for (; next < column + span; next++) takenUntil[next] = row + countOf(element.attribs.rowspan);
      return { element, column, span };
    });
    outline.rows.push({ part: PARTS[within[0].name as keyof typeof PARTS] ?? 'body', within, cells });
  };
  visit(table, []);
  return outline;
}

function countOf(text = ''): number {
  return Math.min(Math.max(parseInt(text) || 1, 1), WIDEST_SPAN);
}
