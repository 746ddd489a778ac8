import sanitizeHtml from 'sanitize-html';
import { trusted, type Html } from './html.js';

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: (
    'a abbr b blockquote br caption code dd del div dl dt em h2 h3 h4 h5 h6 hr i img ins li mark ol p pre q s small ' +
    'span strong sub sup table tbody td tfoot th thead tr u ul'
  ).split(' '),
  allowedAttributes: {
    a: ['href', 'title', 'rel'],
    abbr: ['title'],
    img: ['src', 'alt', 'width', 'height'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
  },
  allowedSchemes: ['http', 'https', 'mailto', 'tel'],
  transformTags: { a: sanitizeHtml.simpleTransform('a', { rel: 'noopener nofollow' }), h1: 'h2' },
};

/** Keeps text formatting, lists, tables, links and images, and nothing that runs or restyles the page. */
export function sanitize(markup: unknown): Html {
  return trusted(sanitizeHtml(String(markup ?? ''), OPTIONS));
}
