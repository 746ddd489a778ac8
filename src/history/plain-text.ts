import sanitizeHtml from 'sanitize-html';

const LINE_END = /<(?:br|hr|\/(?:p|div|li|dt|dd|tr|td|th|h\d|pre|blockquote))\b/gi;
const ESCAPES: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&amp;': '&' };

/** The words of rich text, with a line for each block. The result is text, which a view must still escape. */
export function plainText(markup: string): string {
  const escaped = sanitizeHtml(markup.replace(LINE_END, '\n$&'), { allowedTags: [], allowedAttributes: {} });
  const text = escaped.replace(/&(?:lt|gt|quot|amp);/g, (escape) => ESCAPES[escape]);
  return text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}
