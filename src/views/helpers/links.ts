import { RETURN_PARAMETER } from '../../binding/form-commands.js';
import { isLocalUrl } from '../../http/local-url.js';
import { duplicateQuery } from '../../binding/duplicate.js';
import { RouteTable } from '../../routing/route-table.js';
import { Urls, withQuery } from '../../routing/urls.js';
import { t } from '../../support/translate.js';
import { Assets } from '../assets.js';
import { mayUseFields } from '../field-rights.js';
import { attributes, html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';
import { mayReach, routeValuesOf, urlTo, type LinkValues } from './link-target.js';

const PICTURE = /\.(svg|png|jpe?g|gif|webp|avif)$/i;

/** `reference` is `action`, `controller.action`, `area/controller.action`, or a path that starts with `~/`. */
export function url({ page }: Call, reference: string, values?: LinkValues): string {
  if (reference.startsWith('~/')) return whole(page, page.get(Urls).expand(reference));
  return whole(page, urlTo(page, page.get(RouteTable).resolve(reference, page.context.action), values));
}

export function routeUrl({ page }: Call, name: string, values?: LinkValues): string {
  return whole(
    page,
    page.get(Urls).to(page.get(RouteTable).named(name), routeValuesOf(values), page.context),
  );
}

/** `can("edit", model)` asks about an action; `can(model, read="cost")` and `can(model, write="cost")`, about a field. */
export function can({ page, options }: Call, subject: string | object, values?: LinkValues): boolean {
  if (typeof subject !== 'string') return mayUseFields(subject, options);
  return mayReach(page, page.get(RouteTable).resolve(subject, page.context.action), values);
}

/**
 * Nothing, when the user may not go there. Keyword arguments are attributes; `dialog=true` opens it in a dialog,
 * and `duplicate=record` has the new form that it leads to start as a copy of that record.
 */
export function link(call: Call, text: unknown, reference: string, values?: LinkValues): Html | '' {
  // On a page that was opened from another form, Cancel leads back to that form.
  const wayBack = text === 'Cancel' && call.page.context.state.query.first(RETURN_PARAMETER);
  // Whoever reads a mail is not the one who sends it.
  const isForAnyone = isLocalUrl(wayBack) || reference.startsWith('~/') || call.page.context.standalone;
  if (!isForAnyone && !can(call, reference, values)) return '';
  const { options } = call;
  const plain = isLocalUrl(wayBack) ? wayBack : url(call, reference, values);
  const href = options.duplicate
    ? withQuery(plain, duplicateQuery(call.page.context.state, options.duplicate))
    : plain;
  const all = Object.assign({ href }, options, {
    duplicate: undefined,
    dialog: undefined,
    'data-dialog': options.dialog,
  });
  return html`<a${attributes(all)}>${typeof text === 'string' ? t(text) : text}</a>`;
}

export function asset({ page }: Call, name: string): string {
  const url = page.get(Assets).urlOf(name);
  return (PICTURE.test(name) && page.context.standalone?.embed(name)) || whole(page, url);
}

/** In a document or a mail, a path alone leads nowhere. */
function whole({ context: { standalone } }: PageRender, path: string): string {
  return standalone ? standalone.origin() + path : path;
}
