import { ModelMetadata } from '../../model/model-metadata.js';
import { SaveRefusedError } from '../../records/refusals.js';
import type { Repositories } from '../../records/repository.js';
import { isNarrowed } from '../../records/rules/choices.js';
import { previewWrite } from '../../records/rules/preview.js';
import { hasField, hasRules } from '../../records/rules/ruled-models.js';
import type { RecordStore } from '../../records/store.js';
import { memo } from '../../support/memo.js';
import { EditForm, type AnyForm } from '../form.js';
import { WorkedForm } from './worked-form.js';

/** The test kit's forms have no database, and take their related records as they are given. */
const NO_STORE = { holds: () => false } as unknown as RecordStore;

/** Whether a form of this model has anything to work out or to judge by a business rule. */
export const hasFormRules = memo(
  (model: ModelMetadata): boolean => hasRules(model) || hasField(model, isNarrowed),
);

export function storeIn(repositories: Partial<Repositories>): RecordStore {
  return repositories.store ?? NO_STORE;
}

/** Works out what saving the form as it stands would store. Afterwards `form.worked` has it, unless the write is bound to be refused. */
export async function previewForm(form: AnyForm, repositories: Partial<Repositories>): Promise<void> {
  const [model, store] = [ModelMetadata.of(form.type), storeIn(repositories)];
  const original = form instanceof EditForm ? (form.original as object) : undefined;
  try {
    const preview = await previewWrite(store, model, form.draft, original, repositories.scopesOf?.(model)[0]);
    form.worked = await WorkedForm.of(form, preview, store);
  } catch (error) {
    // Someone has removed one of its rows a moment ago.
    if (!(error instanceof SaveRefusedError)) throw error;
  }
}
