import { DomUtils } from 'htmlparser2';
import { flow, inColumns, inset, spaced, type Block } from './blocks.js';
import { pageBreak, solid, whole, type Box } from './boxes.js';
import type { Canvas } from './canvas.js';
import { detailIn, hasClass, isBlank, textIn, type Element, type Node } from './markup.js';
import { paragraph } from './paragraph.js';
import { picture } from './pictures.js';
import { outlineOf } from './read-table.js';
import { COLORS, lengthOf, styleOf, type Style } from './style.js';
import { table } from './table.js';
import { totals } from './totals.js';
import type { Span } from './words.js';

/** The elements that start on a new line, with the space above and below each. All others are part of a line. */
const BLOCKS = new Map<string, [number, number]>([
  ...spacing(
    'html body main div section article header footer address details summary figure caption dt',
    0,
    0,
  ),
  ...spacing('p ul ol dl pre blockquote', 6, 6),
  ...spacing('li dd', 0, 3),
  ...spacing('table hr', 10, 8),
  ...spacing('h1', 16, 10),
  ...spacing('h2 h3 h4 h5 h6', 14, 4),
]);
const UNPRINTED = new Set('head title meta link style script template svg'.split(' '));
/** Below this, only the text is kept. */
const DEEPEST = 40;

/** Turns HTML into blocks. */
export class Reader {
  private depth = 0;

  constructor(
    private readonly canvas: Canvas,
    /** For a header or a footer. */
    private readonly numbers?: { page: number; pages: number },
  ) {}

  read(nodes: readonly Node[], style: Style): Block[] {
    const blocks: Block[] = [];
    const spans: Span[] = [];
    const add = (block?: Block): void => {
      const text = spans.length > 0 ? paragraph(spans.splice(0), style, this.canvas) : undefined;
      for (const each of [text, block]) if (each) blocks.push(each);
    };
    const visit = (node: Node, outer: Style): void => {
      if (DomUtils.isText(node)) spans.push({ text: this.numbered(node.data, outer), style: outer });
      if (!DomUtils.isTag(node) || UNPRINTED.has(node.name) || 'hidden' in node.attribs) return;
      const inner = this.styled(node, outer);
      this.depth++;
      if (this.depth > DEEPEST) spans.push({ text: textIn(node), style: outer });
      else if (node.name === 'br') spans.push({ text: '\n', style: { ...outer, keeps: 'lines' } });
      else if (node.name === 'img') add(this.image(node, inner));
      else if (BLOCKS.has(node.name)) add(this.block(node, inner));
      else for (const child of node.children) visit(child, inner);
      this.depth--;
    };
    for (const node of nodes) visit(node, style);
    add();
    return blocks;
  }

  styled({ name, attribs }: Element, outer: Style): Style {
    return styleOf(name, attribs, outer, this.canvas.manuscript.accent);
  }

  private block(element: Element, style: Style): Block | undefined {
    if (hasClass(element, 'page-break')) {
      const content = this.read(element.children, style);
      return flow([fixed(() => pageBreak), ...content]);
    }
    // A label with nothing under it is no use on paper.
    const value = hasClass(element, 'detail') && detailIn(element)?.[1];
    if (value && isBlank(value)) return undefined;
    const content = this.contentOf(element, style);
    if (!content) return undefined;
    const isHeading = /^(h\d|dt|caption)$/.test(element.name);
    const kept =
      isHeading || hasClass(element, 'keep-together')
        ? { ...content, layOut: (width: number) => whole(content.layOut(width), isHeading) }
        : content;
    return spaced(kept, ...(hasClass(element, 'in-columns') ? [12, 12] : (BLOCKS.get(element.name) ?? [])));
  }

  private contentOf(element: Element, style: Style): Block | undefined {
    const { canvas } = this;
    const { name, attribs, children } = element;
    const isRightToLeft = style.direction === 'rtl';
    if (name === 'hr')
      return fixed((width) => solid(0.5, (x, y) => canvas.fill(x, y, width, 0.5, COLORS.rule)));
    if (name === 'table') return this.table(element, style);
    if (hasClass(element, 'record-totals')) return this.totals(element, style);
    if (hasClass(element, 'space'))
      return fixed(() =>
        solid(Math.min(lengthOf(attribs['data-height'], 0) ?? 14, canvas.paper.height / 3), () => {}),
      );

    const count = Number(/\bin-columns-(\d)\b/.exec(attribs.class ?? '')?.[1]);
    const blocks = this.read(children, style);
    if (blocks.length === 0) return undefined;
    if (count > 0) return inColumns(blocks, count, isRightToLeft);
    const atStart = (width: number) =>
      isRightToLeft ? { left: 0, right: width } : { left: width, right: 0 };
    if (name === 'li') {
      const marker = paragraph([{ text: markerOf(element), style }], style, canvas) as Block;
      return inset(flow(blocks), { ...atStart(Math.max(16, marker.widest + 4)), marker });
    }
    if (name === 'blockquote') return inset(flow(blocks), atStart(16));
    if (!hasClass(element, 'shaded')) return flow(blocks);
    const look = (width: number) => ({
      padding: 8,
      flows: false,
      background: (x: number, y: number, height: number) => canvas.fill(x, y, width, height, COLORS.shade),
    });
    return spaced(inset(flow(blocks), { left: 10, right: 10, look }), 12, 12);
  }

  private table(element: Element, style: Style): Block {
    const { rows, strays } = outlineOf(element);
    const filled = rows.map(({ part, within, cells }) => {
      const outer = within.reduce((each, parent) => this.styled(parent, each), style);
      return {
        part,
        cells: cells.map(({ element: cell, column, span }) => {
          const content = flow(this.read(cell.children, this.styled(cell, outer)));
          return { content, column, span, width: cell.attribs.width };
        }),
      };
    });
    const look = { isPlain: hasClass(element, 'plain'), isRightToLeft: style.direction === 'rtl' };
    const above = this.read(strays, style).map((block) => spaced(block, 0, 4));
    return flow([...above, table(filled, look, this.canvas)]);
  }

  /** What the `totals()` helper writes. */
  private totals(element: Element, style: Style): Block | undefined {
    const details = element.children.filter((node) => !isBlank(node)).map(detailIn);
    const isRightToLeft = style.direction === 'rtl';
    if (!details.every((detail) => detail !== undefined))
      return flow(this.read(element.children, { ...style, align: 'right' }));
    const shown = details.filter(([, sum]) => !isBlank(sum));
    const pairs = shown.map(([label, sum], index): [Block, Block] => {
      const own = index === shown.length - 1 ? { ...style, bold: true, size: 11 } : style;
      const align = isRightToLeft ? 'left' : 'right';
      return [flow(this.read(label.children, own)), flow(this.read(sum.children, { ...own, align }))];
    });
    return totals(pairs, isRightToLeft, this.canvas);
  }

  private image({ attribs }: Element, style: Style): Block | undefined {
    // As from fileUrl(), for a record that has no file.
    if (!attribs.src) return undefined;
    const drawn = picture(attribs, style, this.canvas);
    if (typeof drawn !== 'string') return drawn;
    this.canvas.problems.add(`A picture is printed as its name, since ${drawn}.`);
    return paragraph([{ text: `[${attribs.alt || '\uFFFD'}]`, style }], style, this.canvas);
  }

  private numbered(text: string, { hasPageNumbers }: Style): string {
    const { numbers } = this;
    if (!numbers || !hasPageNumbers) return text;
    return text.replaceAll('{page}', String(numbers.page)).replaceAll('{pages}', String(numbers.pages));
  }
}

function spacing(names: string, before: number, after: number): [string, [number, number]][] {
  return names.split(' ').map((name) => [name, [before, after]]);
}

/** What has no text, and takes any width. */
function fixed(layOut: (width: number) => Box): Block {
  return { narrowest: 0, widest: 0, layOut };
}

function markerOf(item: Element): string {
  const list = item.parent;
  if (!list || !DomUtils.isTag(list) || list.name !== 'ol') return '•';
  let number = 1;
  for (let other = item.prev; other; other = other.prev)
    if (DomUtils.isTag(other) && other.name === 'li') number++;
  return `${number}.`;
}
