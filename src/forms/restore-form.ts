import { fieldPostedAs } from '../binding/allow-list.js';
import { FormBinder } from '../binding/form-binder.js';
import { CELLS_PREFIX, CREATED_PARAMETER } from '../binding/form-commands.js';
import { VERSION_FIELD, versionsOf } from '../binding/form-parameters.js';
import { EditForm, Form, type AnyForm } from '../binding/form.js';
import { PendingFiles } from '../binding/pending-files.js';
import { Antiforgery } from '../authorization/antiforgery.js';
import type { ActionContext } from '../context/action-context.js';
import { RequestValues } from '../http/request-values.js';
import { Signer } from '../http/signer.js';
import { Locale } from '../locale/locale.js';
import { kinds } from '../model/kinds.js';
import { StaleRecordError } from '../records/refusals.js';
import { Repositories } from '../records/repository.js';
import type { ViewResult } from '../results/view-result.js';
import { RouteTable } from '../routing/route-table.js';
import { t } from '../support/translate.js';
import { hintsOf } from '../views/form-hints.js';
import { twinOf } from '../views/helpers/new-record.js';
import { findKeptForm, type KeptForm } from './kept-forms.js';
import { postedFormOf, type FormValues, type PostedForm } from './posted-form.js';

/** Puts what was typed earlier into the form that a page is about to show. No action that saves is run. */
export async function restoreForm(context: ActionContext, { model }: ViewResult): Promise<void> {
  const { state } = context;
  const post = twinOf(context.get(RouteTable), context.action, 'POST');
  const posted = post && postedFormOf(post);
  if (!posted) return;
  const form = [model, ...Object.values(model ?? {})].find(
    (each): each is AnyForm => each instanceof Form && each.type === posted.type,
  );
  const kept = form && (await findKeptForm(state, context.get(Antiforgery).ownerOf(state)));
  if (!kept) return;

  const values = withCreated(kept, posted, state.query.first(CREATED_PARAMETER));
  const version = values[VERSION_FIELD];
  if (
    form instanceof EditForm &&
    version &&
    !versionsOf(form.original, context.get(Signer)).includes(String(version))
  )
    form.refuse(new StaleRecordError(form.original));
  // Nothing is judged until the form is posted again.
  const options = { locale: context.get(Locale), allowMarkup: true, pending: new PendingFiles(state) };
  await new FormBinder(form, posted.fields, context.get(Repositories)).read(
    [RequestValues.from(values)],
    options,
  );
  for (const name in values) if (name.startsWith(CELLS_PREFIX)) form.typed.set(name, [String(values[name])]);
  form.isPending = true;
  Object.assign(hintsOf(form), kept.creating ? { focus: kept.creating } : { note: noteOn(kept) });
}

function withCreated({ values, creating }: KeptForm, { fields }: PostedForm, key?: string): FormValues {
  const field = creating && key && fieldPostedAs(fields, creating);
  if (!field) return values;
  return { ...values, [creating]: kinds[field.kind].list ? [values[creating] ?? [], key].flat() : key };
}

function noteOn({ files = [] }: KeptForm): string {
  return files.length === 0
    ? t('This is what you typed before your sign-in expired. It is not saved yet.')
    : t(
        'This is what you typed before your sign-in expired. It is not saved yet. Choose these files again: {files}.',
        {
          files: files.join(', '),
        },
      );
}
