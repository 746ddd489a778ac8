// What a form's markup has for its business rules. assets/purlin/reactions.js keeps these parts current.
import { Form, type AnyForm } from '../../binding/form.js';
import { COPY_PREFIX, noteOfCopy, referenceOf } from '../../binding/rules/shown-copies.js';
import { isLocalUrl } from '../../http/local-url.js';
import { Locale } from '../../locale/locale.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { Screens } from '../../support/screens.js';
import { t } from '../../support/translate.js';
import type { BoundField } from '../bound-field.js';
import { displayOf } from '../helpers/displays.js';
import { attributes, html, trusted, type Attributes, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call } from '../view-engine.js';

/** A value that a rule gives, and that this user cannot type over. */
export function isOutput({ metadata, state }: BoundField): boolean {
  return metadata.derived !== undefined || state?.isCopy === true;
}

export function drawOutput({ page, options }: Call, bound: BoundField, own: Attributes): Html {
  const { id, name, metadata, state, identity } = bound;
  const content = (): Html | string =>
    state ? displayOf(page, metadata, options.template)(state.record) : '';
  if (page.noteField({ bound, content })) return html``;
  // Each would otherwise be read out as it changes, without its label.
  const marks = {
    id,
    name,
    class: 'field-value',
    'aria-live': 'off',
    'aria-describedby': identity['aria-describedby'],
  };
  return html`<output${attributes({ ...marks, ...own })}>${content()}</output>`;
}

/** Marks the element that holds a whole `@OnlyWhen` field, whichever template drew it. */
export function withCondition(bound: BoundField, markup: Html | ''): Html | '' {
  if (!bound.metadata.onlyWhen || markup === '') return markup;
  const [start] = /^\s*<(?:div|fieldset|label|section)\b/.exec(String(markup)) ?? [];
  if (!start) return inCondition(bound, markup);
  return trusted(`${start}${String(conditionOf(bound))}${String(markup).slice(start.length)}`);
}

/** For a control that stands alone, as in a cell. */
export function inCondition(bound: BoundField, markup: Html | ''): Html | '' {
  return bound.state?.ruled.onlyWhen && markup !== ''
    ? html`<div${conditionOf(bound)}>${markup}</div>`
    : markup;
}

function conditionOf({ name, state }: BoundField): Html {
  return attributes({ 'data-when': name, hidden: state?.applies === false });
}

export function noteOf(page: PageRender, { state, metadata }: BoundField): string | undefined {
  if (!state?.isCopy || metadata.upload) return undefined;
  return noteOfCopy(state.place.model, state.ruled, state.record, page.get(Locale));
}

/** Says which record a shown copy belongs to. */
export function drawNote(page: PageRender, bound: BoundField): Html | '' {
  const note = noteOf(page, bound);
  if (note === undefined || !bound.state) return '';
  const { place, ruled } = bound.state;
  const prefix = bound.name.slice(0, -bound.metadata.name.length);
  return html`<input${attributes({
    type: 'hidden',
    name: COPY_PREFIX + prefix + ruled.name,
    value: note,
    'data-copy-of': prefix + referenceOf(place.model, ruled).name,
  })} />`;
}

export function clearedNoteOf({ cleared }: AnyForm): string | undefined {
  const labels = [...new Set(cleared?.values())];
  const notes = labels.map((label) => t('{label} no longer fits, and was cleared.', { label: t(label) }));
  return notes.join(' ') || undefined;
}

/**
 * Draws a form's body, and tells what its script is to ask the server for: `rules` as the user types,
 * or `checks` when they leave a field.
 */
export function drawReactive(
  { page, options }: Call,
  model: unknown,
  body: () => Html,
): [Html, string | false] {
  const before = page.reactingFields;
  const content = body();
  const { action, react = page.get(Screens).checkFields } = options;
  if (page.reactingFields > before && (action === undefined || isLocalUrl(String(action))))
    return [withButton(String(content), page.partial('_recalculate', {})), 'rules'];
  const isRecord = model instanceof Form && ModelMetadata.of(model.type).isEntity;
  return [content, Boolean(react) && isRecord && action === undefined && 'checks'];
}

/** Among the form's own buttons, where those come last. */
function withButton(content: string, button: Html): Html {
  const [last = ''] =
    /^<div class="actions">[^]*(?=<\/div>\s*$)/.exec(content.slice(content.lastIndexOf('<div'))) ?? [];
  const at = last ? content.lastIndexOf('</div>') : content.length;
  return trusted(content.slice(0, at) + String(button) + content.slice(at));
}
