import { EditForm, Form, type AnyForm } from '../../binding/form.js';
import { previewForm } from '../../binding/rules/preview-form.js';
import { dropDefaults } from '../../binding/rules/shown-copies.js';
import { isSafeMethod } from '../../http/caller.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { mayEnterField } from '../../records/access/fields.js';
import { findBriefly } from '../../records/candidates.js';
import { Repositories } from '../../records/repository.js';
import { hasRules } from '../../records/rules/ruled-models.js';
import { writeProperty } from '../../support/types.js';
import type { PageRender } from '../page-render.js';

const prepared = new WeakSet<AnyForm>();

/** Works out the rules of a form that no request has filled. Undefined when there is nothing to wait for. */
export function prepareForm(page: PageRender, model: unknown): Promise<void> | undefined {
  return model instanceof Form && isUnprepared(model as AnyForm)
    ? prepare(page, model as AnyForm)
    : undefined;
}

/** For a form that is not the view's own model: the page is drawn again once it is ready. */
export function requirePrepared(page: PageRender, form: AnyForm): void {
  if (!isUnprepared(form)) return;
  const question = page.once(form.draft, () => page.once(prepared, (): AnyForm[] => []).push(form));
  page.decide(`rules of form ${question}`, () => prepare(page, form).then(() => true));
}

function isUnprepared(form: AnyForm): boolean {
  return !form.worked && hasRules(ModelMetadata.of(form.type)) && !prepared.has(form);
}

async function prepare(page: PageRender, form: AnyForm): Promise<void> {
  if (!(form instanceof EditForm)) {
    if (isSafeMethod(page.context.state.request)) await takeSuggestions(page, form);
    dropDefaults({ type: form.type, draft: form.draft, prefix: '' }, () => false);
  }
  await previewForm(form, page.get(Repositories));
  prepared.add(form);
}

/** A link such as /invoices/new?customer=7 chooses a record, and the rules must see that choice. */
async function takeSuggestions(page: PageRender, { type, draft }: AnyForm): Promise<void> {
  const model = ModelMetadata.of(type);
  for (const field of model.fields) {
    const text = field.kind === 'reference' && page.context.state.query.first(field.name);
    if (!text || field.derived || !mayEnterField(model, field)) continue;
    const target = ModelMetadata.targetOf(field);
    const key = target.parseKey(text);
    const record = key !== undefined && (await findBriefly(page.get(Repositories).of(target.type), key));
    if (record) writeProperty(draft, field.name, record);
  }
}
