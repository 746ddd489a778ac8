import { html, type Html } from './html.js';
import type { PageRender } from './page-render.js';

const ASKED_FOR = Symbol('parts that the URL asks for');
const FIELD_TAG = /<(?:div|fieldset) [^<>]*?class="field[ "][^<>]*>/g;

/** What a `{% call %}` block drew. */
export interface Content {
  markup: Html;
  /** It shows nothing, as when the user may read none of its fields. */
  isBlank: boolean;
  /** It has fields, and each is `hidden` for now. */
  isHidden: boolean;
  hasErrors: boolean;
  /** The URL pages or sorts a list in it. */
  isAskedFor: boolean;
}

export function contentOf(page: PageRender, body: () => Html): Content {
  const asked = askedFor(page);
  const before = asked.count;
  const markup = body();
  const text = String(markup);
  const fields = text.includes(' hidden') ? (text.match(FIELD_TAG) ?? []) : [];
  return {
    markup,
    isBlank: /^(\s|<\/?dl\b[^<>]*>)*$/.test(text),
    isHidden: fields.length > 0 && fields.every((tag) => /\shidden[\s>]/.test(tag.replace(/"[^"]*"/g, ''))),
    hasErrors: /class="field-error"|aria-invalid="true"/.test(text),
    isAskedFor: asked.count > before,
  };
}

/** Has the tab or panel around a list open when the URL holds values under its name, such as `history.page`. */
export function openIfAskedFor(page: PageRender, name: string): void {
  if (page.context.state.query.hasUnder(name)) askedFor(page).count++;
}

/** `detail()` gives a term and its value, which belong in a list. */
export function startsWithDetail(markup: Html): boolean {
  return /^\s*(<div\b[^<>]*>\s*)?<dt[\s>]/.test(String(markup));
}

export function inListIfDetails(markup: Html): Html {
  return startsWithDetail(markup) ? html`<dl class="details">${markup}</dl>` : markup;
}

function askedFor(page: PageRender): { count: number } {
  return page.once(ASKED_FOR, () => ({ count: 0 }));
}
