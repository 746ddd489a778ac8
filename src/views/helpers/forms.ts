import { Antiforgery, NONCE_FIELD, TOKEN_FIELD } from '../../authorization/antiforgery.js';
import { VERSION_FIELD, versionOf } from '../../binding/form-parameters.js';
import { EditForm, Form, type AnyForm } from '../../binding/form.js';
import { isLocalUrl } from '../../http/local-url.js';
import { Signer } from '../../http/signer.js';
import { Locale } from '../../locale/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { PurlinError } from '../../support/errors.js';
import { Screens } from '../../support/screens.js';
import { t } from '../../support/translate.js';
import { controlIdOf } from '../bound-field.js';
import { Conflict } from '../conflict.js';
import { hintsOf } from '../form-hints.js';
import { attributes, hiddenInput, html, trusted, type Html } from '../html.js';
import { clearedNoteOf, drawReactive } from '../reactions/marks.js';
import type { Call } from '../view-engine.js';
import { requireForm } from './editors.js';

/**
 * A `<form>` that posts to this page's URL, with the anti-forgery token. Keyword arguments are attributes,
 * but for `once=false`, which lets the same values be sent again and again, and `keep` and `react`,
 * which override the app's `keepTyping` and `checkFields` for this form.
 */
export function form(call: Call, model?: unknown): Html {
  const { page, body } = call;
  const { once = true, keep = page.get(Screens).keepTyping } = call.options;
  const options = Object.assign({}, call.options, { once: undefined, keep: undefined, react: undefined });
  if (!body) throw new PurlinError('Write a form as {% call form(model) %} … {% endcall %}.');
  const { originalUrl } = page.context.state.request;
  const own = {
    method: 'post',
    action: isLocalUrl(originalUrl) && originalUrl,
    class: model ? 'form' : undefined,
  };
  // Its values go into the URL, where a token must not.
  if (/^get$/i.test(String(options.method)))
    return html`<form${attributes(Object.assign(own, options))}>${body()}</form>`;
  const version =
    model instanceof EditForm && hiddenInput(VERSION_FIELD, versionOf(model.original, page.get(Signer)));
  // A token is new in each response, even one from the output cache, so it serves as a nonce.
  const nonce = once ? hiddenInput(NONCE_FIELD, antiforgeryToken(call)) : '';
  const [content, reactive] =
    call.options.react === false ? [body(), false] : drawReactive(call, model, body);
  Object.assign(own, { 'data-reactive': reactive });
  const enctype =
    /<!--upload-->|<input\b[^<>]*\stype=["']?file\b/i.test(String(content)) && 'multipart/form-data';
  const state = keep && model instanceof Form && (model.typed.size > 0 ? 'unsaved' : true);
  const note = model instanceof Form && (hintsOf(model).note ?? clearedNoteOf(model as AnyForm));
  const start = html`${antiforgeryField(call)}${nonce}${version || ''}${defaultButtonIn(String(content))}`;
  return html`<form${attributes(Object.assign(own, { enctype, 'data-keep': state }, options))}>${start}
${note ? html`<p class="form-note" role="status">${note}</p>` : ''}${content}</form>`;
}

/** Enter presses a form's first button, which may be an editor's. If the view's own first one says more, a copy goes ahead. */
function defaultButtonIn(content: string): Html | '' {
  const first = /<button\b(?![^<>]*\s(?:type="(?:button|reset)"|hidden>|name="_))[^<>]*>/.exec(content)?.[0];
  const said = first?.match(/\s(?:name|value|formaction|formmethod|formnovalidate)\b(?:="[^"]*")?/g);
  return said ? trusted(`<button hidden${said.join('')}></button>`) : '';
}

export function antiforgeryField(call: Call): Html {
  return hiddenInput(TOKEN_FIELD, antiforgeryToken(call));
}

export function antiforgeryToken({ page }: Call): string {
  return page.get(Antiforgery).placeholder;
}

/** All of a form's errors, each linked to its field. After a conflict, what is saved beside what was typed. */
export function errorSummary({ page }: Call, model: unknown): Html | '' {
  const source = requireForm(model);
  if (source.errors.length === 0) return '';
  const said = new Set<string>();
  const problems = source.errors
    .map(({ field, message }) => ({
      message: withRow(source, field, message),
      id: field && controlIdOf(field),
    }))
    .filter(({ message }) => !said.has(message) && said.add(message));
  const isStale = model instanceof EditForm && model.isStale;
  // Once, since drawing a table of rows adds the other person's to the form.
  const differences = isStale
    ? page.once(model, () => new Conflict(model, page.get(Locale)).differences)
    : [];
  return page.partial('_error-summary', {
    model,
    problems,
    differences,
    isRecord: ModelMetadata.of(source.type).isEntity,
  });
}

/** Every row has the same labels, so a message alone does not say where to look. */
function withRow(form: AnyForm, field: string | undefined, problem: string): string {
  const [, list, index] = /^(.*)\[([\w-]+)\]/.exec(field ?? '') ?? [];
  const number = [...(form.rows.get(list)?.keys() ?? [])].indexOf(index) + 1;
  return number > 0 ? t('Row {number}: {problem}', { number, problem }) : problem;
}
