import { Form } from '../../binding/form.js';
import type { Field } from '../../model/field.js';
import { Locale } from '../../model/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { formatValue } from '../../model/values.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { isMissing, readProperty } from '../../support/types.js';
import { html, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { sanitize } from '../sanitize.js';
import type { Call } from '../view-engine.js';
import { bind, templateFor } from './editors.js';
import { withFile } from './files.js';
import { actionShowing, reachableUrl } from './link-target.js';

/** A field's value as people read it, through the template for its kind, or the one named by `template`. */
export function display({ page, options }: Call, record: unknown, name: string): Html | string {
  const field = modelOf(record).field(name);
  return drawValue(page, field, record as object, options.template);
}

/** A `<dt>` with the label and a `<dd>` with the value. */
export function detail(call: Call, record: unknown, name: string): Html {
  const field = modelOf(record).field(name);
  const shown = call.body?.() ?? display(call, record, name);
  return call.page.partial('_detail', {
    label: t(String(call.options.label ?? field.label)),
    shown,
    kind: field.kind,
  });
}

/** For a form, a `<label>`; for a record, the label's text. */
export function label(call: Call, source: unknown, name: string): Html | string {
  if (!(source instanceof Form)) return t(modelOf(source).field(name).label);
  const bound = bind(call, source, name);
  return html`<label for="${bound.id}">${bound.label}</label>`;
}

export function nameOf(_call: Call, record: unknown): string {
  return isMissing(record) ? '' : modelOf(record).nameOf(record);
}

/** Text with markup in it, as HTML that is safe to show. */
export function sanitized(_call: Call, markup: unknown): Html {
  return sanitize(markup);
}

export function formatNumber(
  { page }: Call,
  value: number | string | null | undefined,
  places?: number,
): string {
  return isMissing(value)
    ? ''
    : page
        .get(Locale)
        .number(places !== undefined && typeof value === 'number' ? value.toFixed(places) : value, places);
}

/** A `Date` as an instant in the app's time zone; text as a calendar day. */
export function formatDate({ page }: Call, value: Date | string | null | undefined): string {
  if (isMissing(value)) return '';
  return typeof value === 'string' ? page.get(Locale).day(value) : page.get(Locale).instant(value);
}

export function drawValue(page: PageRender, field: Field, record: object, template?: unknown): Html | string {
  const value = readProperty(record, field.name);
  const text = formatValue(field, value, page.get(Locale));
  const name =
    text === '' && template === undefined ? undefined : templateFor(page, 'displays', field, template);
  if (!name) return text;
  const related = field.target
    ? ([value ?? []].flat() as object[]).map((item) => linkTo(page, field, item))
    : undefined;
  const variables = { value, text, record, related, field: { name: field.name, label: t(field.label) } };
  if (!field.upload) return page.partial(name, variables);
  return withFile(page, record, field.name, (file) => page.partial(name, { ...variables, ...file }));
}

function linkTo(page: PageRender, field: Field, record: object): { text: string; url?: string } {
  const model = ModelMetadata.targetOf(field);
  return {
    text: model.nameOf(record),
    url: reachableUrl(page, actionShowing(page, model.type, 'record')?.action, record),
  };
}

export function modelOf(record: unknown): ModelMetadata {
  if (typeof record === 'object' && record !== null && !(record instanceof Form))
    return ModelMetadata.ofRecord(record);
  throw new PurlinError(
    `This helper needs a record, but got ${record instanceof Form ? 'a form. Pass model.original' : String(record)}.`,
  );
}
