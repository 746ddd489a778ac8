import { DomUtils, parseDocument } from 'htmlparser2';
import { PurlinError } from '../../support/errors.js';
import { flow } from './blocks.js';
import type { Box } from './boxes.js';
import { Canvas } from './canvas.js';
import { hasClass, textIn, type Element } from './markup.js';
import { paperOf } from './paper.js';
import type { Manuscript, Typeset } from './protocol.js';
import { Reader } from './reader.js';
import { BODY } from './style.js';

/** Between the text and a header or a footer. */
const CLEARANCE = 16;
/** Room is kept for page numbers as wide as this one, since the count is known only afterwards. */
const WIDEST_NUMBER = 8888;

export async function typeset(manuscript: Manuscript): Promise<Typeset> {
  const { children } = parseDocument(manuscript.markup);
  const elements = DomUtils.findAll(() => true, children);
  const first = (tag: string): Element | undefined => elements.find(({ name }) => name === tag);
  const meta = (key: string): string | undefined =>
    elements.find(({ name, attribs }) => name === 'meta' && attribs.name === key)?.attribs.content ||
    undefined;

  const [html, titleTag] = [first('html'), first('title')];
  const title = titleTag ? textIn(titleTag).trim().replace(/\s+/g, ' ') : '';
  const paper = paperOf(meta('paper') ?? manuscript.paper, meta('margin'));
  const canvas = new Canvas(manuscript, paper, title, html?.attribs.lang);
  const { margin } = paper;
  const width = paper.width - 2 * margin;

  const running = elements.filter(
    (element) => hasClass(element, 'every-page') || hasClass(element, 'later-pages'),
  );
  for (const element of running) DomUtils.removeElement(element);
  const edgesOf = (page: number, pages: number): Box[] => {
    const reader = new Reader(canvas, { page, pages });
    const shown = running.filter((element) => page > 1 || hasClass(element, 'every-page'));
    return [false, true].map((isFooter) => {
      const parts = shown.filter(({ name }) => (name === 'footer') === isFooter);
      return flow(reader.read(parts, html ? reader.styled(html, BODY) : BODY)).layOut(width);
    });
  };
  const [firstFrame, laterFrame] = [1, WIDEST_NUMBER].map((page) => {
    const [above, below] = edgesOf(page, WIDEST_NUMBER).map(({ height }) => height && height + CLEARANCE);
    return { top: margin + above, room: paper.height - 2 * margin - above - below };
  });
  const frameOf = (index: number) => (index === 0 ? firstFrame : laterFrame);

  const pages = paginate(
    flow(new Reader(canvas).read(children, BODY)).layOut(width),
    (index) => frameOf(index).room,
  );
  pages.forEach((content, index) => {
    const [header, footer] = edgesOf(index + 1, pages.length);
    canvas.addPage();
    header.draw(margin, margin);
    content.draw(margin, frameOf(index).top);
    footer.draw(margin, paper.height - margin - footer.height);
  });
  return { bytes: await canvas.finish(), title, warnings: canvas.warnings };
}

function paginate(content: Box, roomOn: (index: number) => number): Box[] {
  const pages: Box[] = [];
  for (let rest: Box | undefined = content; rest;) {
    const room = roomOn(pages.length);
    const [page, next]: (Box | undefined)[] = rest.divide(room, true);
    const isStuck = page
      ? page.height > room + 0.01
      : next && !rest.hasPageBreak && next.height >= rest.height;
    if (isStuck || room <= 0)
      throw new PurlinError(
        `Page ${pages.length + 1} has no room for what comes next. Shorten the header and the footer, or choose a larger paper.`,
      );
    if (page) pages.push(page);
    rest = next;
  }
  return pages.length > 0 ? pages : [flow([]).layOut(0)];
}
