import { compile } from 'html-to-text';
import { DomUtils, parseDocument } from 'htmlparser2';

const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];

const convert = compile({
  wordwrap: false,
  selectors: [
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false, leadingLineBreaks: 2 } })),
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: ['<', '>'] } },
    { selector: 'img', format: 'skip' },
    { selector: 'dt', format: 'inlineSurround', options: { suffix: ':' } },
    { selector: '.multiline', format: 'pre', options: { leadingLineBreaks: 0, trailingLineBreaks: 0 } },
    { selector: 'table', format: 'dataTable', options: { uppercaseHeaderCells: false } },
    { selector: 'table[role=presentation]', format: 'block' },
  ],
});

export function textFromHtml(html: string): string {
  return `${convert(html).trim()}\n`;
}

/** A view escapes its values, and `display()` wraps some of them in elements. Any other `<` is the view's own text. */
export function textFromView(rendered: string): string {
  const bare = rendered.replace(/<\/?(a|span|div)(\s[^<>]*)?>/g, '').replaceAll('<', '&lt;');
  return `${DomUtils.textContent(parseDocument(bare)).trim()}\n`;
}
