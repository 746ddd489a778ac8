import DOMPurify from '../libraries/dompurify.js';

/** What the server's sanitizer shows, less the two tags that Squire would change. */
const KEPT = {
  ALLOWED_TAGS: (
    'a abbr b blockquote br caption code dd del div dl dt em h1 h2 h3 h4 h5 h6 hr i img li ol p pre q s small ' +
    'span strong sub sup table tbody td tfoot th thead tr u ul'
  ).split(' '),
  ALLOWED_ATTR: 'href title rel src alt width height colspan rowspan scope'.split(' '),
  ALLOW_DATA_ATTR: false,
  ALLOW_ARIA_ATTR: false,
  ALLOWED_URI_REGEXP: /^(?:https?:|mailto:|tel:|[^:]*(?:[/?#]|$))/i,
  FORCE_BODY: true,
};
const BLOCKS = 'p, div, h1, h2, h3, h4, h5, h6, ul, ol, dl, blockquote, pre, table';

const purifier = DOMPurify(window);

/** Markup as the editor may hold it. */
export function clean(markup) {
  const style = ['data-pasted-style'];
  const options = { ...KEPT, ADD_ATTR: style, ADD_URI_SAFE_ATTR: style, RETURN_DOM_FRAGMENT: true };
  const fragment = purifier.sanitize(madeInert(markup), options);
  for (const styled of fragment.querySelectorAll('[data-pasted-style]')) keepEmphasis(styled);
  for (const span of fragment.querySelectorAll('span')) span.replaceWith(...span.childNodes);
  // The page of a record shows no other picture than one at an address.
  for (const image of fragment.querySelectorAll('img:not([src]), img[src^="data:"]')) image.remove();
  return document.importNode(fragment, true);
}

/** Whether `clean` would take anything out. */
export function isLossy(markup) {
  if (!markup.includes('<')) return false;
  // A parser drops these before anything can be asked of them.
  if (/<(!doctype|html|head|body)\b/i.test(markup)) return true;
  const sanitized = purifier.sanitize(madeInert(markup), { ...KEPT, RETURN_DOM_FRAGMENT: true });
  const isScaffolding = ({ element }) => ['BODY', 'REMOVE'].includes(element?.nodeName);
  return !purifier.removed.every(isScaffolding) || sanitized.querySelector('img[src^="data:"]') !== null;
}

/** What the editor holds, as it is stored: without the line breaks that hold its cursor, and empty if it shows nothing. */
export function markupOf(surface) {
  const copy = document.implementation.createHTMLDocument().importNode(surface, true);
  const names = { B: 'strong', I: 'em', DIV: 'p' };
  for (const each of copy.querySelectorAll('b, i, :scope > div, blockquote > div'))
    if (!each.querySelector(BLOCKS)) rename(each, names[each.nodeName]);
  for (const each of copy.querySelectorAll('br:last-child'))
    if (isBlank(each.nextSibling) && each.parentNode.matches(`${BLOCKS}, li`) && !isEmpty(each.parentNode))
      each.remove();
  for (const each of copy.querySelectorAll('strong, em, a[href]'))
    if (isEmpty(each) && !each.firstElementChild) each.replaceWith(...each.childNodes);
  while (copy.lastChild?.nodeName === 'P' && isEmpty(copy.lastChild)) copy.lastChild.remove();
  // A browser adds styles of its own as it joins paragraphs.
  for (const each of copy.querySelectorAll('[style], [class]'))
    ['style', 'class'].forEach((name) => each.removeAttribute(name));
  return isEmpty(copy) ? '' : copy.innerHTML.replaceAll('\u200b', '');
}

/** What people type for a link, as an address; undefined if the server would not show it. */
export function addressOf(typed) {
  const text = typed.trim();
  if (/^(https?:\/\/.|mailto:.|tel:.|[/#])/i.test(text)) return text;
  if (/^[^\s@:/]+@[^\s@:/]+$/.test(text)) return `mailto:${text}`;
  return /^[^\s:/]+\.[^\s:/]+(:\d+)?(\/|$)/.test(text) ? `https://${text}` : undefined;
}

/** Merely parsing a style or a handler is reported as a breach of the content security policy. This is no defence. */
function madeInert(markup) {
  const disarm = (tag) =>
    tag.replace(/"[^"]*"|'[^']*'|(?<=\s)(style|on\w+)(?=\s*=)/gi, (all, name) =>
      name ? `data-pasted-${name}` : all,
    );
  return markup.replace(/<(\/?)style\b/gi, '<$1template').replace(/<[a-z][^<>]*>/gi, disarm);
}

/** Word processors say by a style what is bold or italic, and one wraps all that it copies in a <b> that is not. */
function keepEmphasis(element) {
  const style = element.dataset.pastedStyle;
  delete element.dataset.pastedStyle;
  const wrap = (name) => {
    const wrapper = element.ownerDocument.createElement(name);
    wrapper.append(...element.childNodes);
    element.append(wrapper);
  };
  if (element.nodeName === 'B' && /font-weight:\s*(normal|400)/.test(style))
    element.replaceWith(...element.childNodes);
  if (element.nodeName !== 'SPAN') return;
  if (/font-weight:\s*(bold|[6-9]00)/.test(style)) wrap('b');
  if (/font-style:\s*italic/.test(style)) wrap('i');
}

export function rename(element, name) {
  const renamed = element.ownerDocument.createElement(name);
  renamed.append(...element.childNodes);
  element.replaceWith(renamed);
}

function isBlank(node) {
  return !node || /^[\s\u200b]*$/.test(node.textContent);
}

function isEmpty(element) {
  return isBlank(element) && !element.querySelector('img, hr, table');
}
