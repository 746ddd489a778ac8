import { EditForm, Form, type AnyForm } from '../../binding/form.js';
import { SEARCH_PREFIX } from '../../binding/look-up.js';
import { isSafeMethod } from '../../http/caller.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { Locale } from '../../model/locale.js';
import { PurlinError } from '../../support/errors.js';
import { t } from '../../support/translate.js';
import { BoundField } from '../bound-field.js';
import { hiddenInput, html, type Attributes, type Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import type { Call, Variables } from '../view-engine.js';
import { relatedChoices } from './related-choices.js';

/** The label, editor, hint and errors of a field. Keyword arguments are those of `editor`. */
export function field(call: Call, form: unknown, name: string): Html {
  const bound = bind(call, form, name);
  const isCheckbox = bound.kind === 'boolean' && bound.required;
  const shape = isCheckbox ? 'checkbox' : kinds[bound.metadata.kind].list ? 'group' : 'plain';
  return call.page.partial('_field', { field: bound, shape, control: drawEditor(call, bound) });
}

/** `template`, `label`, `hint` and `id` are Purlin's; other keyword arguments become attributes of the control. */
export function editor(call: Call, form: unknown, name: string): Html {
  return drawEditor(call, bind(call, form, name));
}

export function fieldError(call: Call, form: unknown, name: string): Html {
  return call.page.partial('_field-error', { field: bind(call, form, name) });
}

export function bind({ page, options }: Call, form: unknown, name: string): BoundField {
  const bound = new BoundField(requireForm(form), name, page.get(Locale), options);
  const { request, query } = page.context.state;
  // "Add an order" on a customer's page leads to /orders/new?customer=7.
  const suggested =
    bound.kind === 'reference' && !(form instanceof EditForm) && isSafeMethod(request) && query.first(name);
  if (suggested) bound.texts = [suggested];
  return bound;
}

export function requireForm(form: unknown): AnyForm {
  if (form instanceof Form) return form as AnyForm;
  throw new PurlinError(
    'This helper needs a form. Have the action return view(new Form(Model)) or view(new EditForm(record)).',
  );
}

/** The app's or Purlin's template for the field's kind, else for the kind that it is based on. */
export function templateFor(
  page: PageRender,
  folder: string,
  { kind }: Field,
  chosen: unknown,
): string | undefined {
  if (typeof chosen === 'string') return `${folder}/${chosen}`;
  return [kind, kinds[kind].base].map((name) => `${folder}/${name}`).find((name) => page.exists(name));
}

function drawEditor({ page, options }: Call, bound: BoundField): Html {
  const { template, label: _label, hint: _hint, id: _id, ...given } = options;
  const { metadata, form } = bound;
  const control = { ...bound.identity, ...stateOf(bound), ...given };
  const draw = (variables: Variables): Html => {
    const name = templateFor(page, 'editors', metadata, template) ?? 'editors/text';
    return html`${page.partial(name, { field: bound, control, ...variables })}${markerOf(bound)}`;
  };
  if (!metadata.target) {
    return draw({
      options: bound.optionsFrom(
        metadata.choices.map(({ value, label }) => ({ value: String(value), label: t(label) })),
      ),
    });
  }
  const search = form.searches.get(bound.name);
  const known = [bound.value ?? []].flat() as object[];
  return page.later(
    () => relatedChoices(page, metadata, { keys: bound.texts, known, search }),
    ({ candidates, held, isLookUp, more }) =>
      draw({
        options: bound.optionsFrom(candidates, held),
        lookUp: isLookUp && { name: SEARCH_PREFIX + bound.name, search, more, found: candidates.length },
      }),
  );
}

function stateOf({ metadata, form, required }: BoundField): Attributes {
  const isEdit = form instanceof EditForm;
  // A blank password keeps the stored one; an unticked box and an empty list are values too.
  const mayBeBlank =
    (isEdit && metadata.kind === 'password') || metadata.kind === 'boolean' || kinds[metadata.kind].list;
  const isFixed = isEdit && metadata.isKey;
  const isChosen = Boolean(metadata.target) || metadata.choices.length > 0;
  return {
    required: required && !mayBeBlank,
    [isChosen ? 'disabled' : 'readonly']: isFixed,
    'data-unique': metadata.unique && !isFixed && !isChosen,
  };
}

/** A browser sends nothing for an unticked box or an empty list, which would read as "not on this form". */
function markerOf({ metadata, name, required }: BoundField): Html | '' {
  if (kinds[metadata.kind].list) return hiddenInput(name, '');
  return metadata.kind === 'boolean' && required ? hiddenInput(name, 'false') : '';
}
