import { Antiforgery } from '../authorization/antiforgery.js';
import { fieldPostedAs } from '../binding/allow-list.js';
import { NEW_FIELD, RETURN_PARAMETER } from '../binding/form-commands.js';
import { boundFormOf } from '../binding/form-parameters.js';
import type { AnyForm } from '../binding/form.js';
import { choiceIn, REMOVE_FILE } from '../binding/read-upload.js';
import type { ActionContext } from '../context/action-context.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { relatedKey } from '../model/values.js';
import type { ActionResult } from '../results/action-result.js';
import { redirect } from '../results/redirect-result.js';
import { RouteTable } from '../routing/route-table.js';
import { toQueryString, Urls, withQuery, type RouteValues } from '../routing/urls.js';
import { newRecordPageOf } from '../views/helpers/new-record.js';
import { keepForm, worthKeeping } from './kept-forms.js';
import { postedValuesOf, type PostedForm } from './posted-form.js';

/** For a press of the button beside a reference: keeps the form, and leads to the page that creates such a record. */
export async function leaveToCreate(
  context: ActionContext,
  { fields }: PostedForm,
): Promise<ActionResult | undefined> {
  const { state } = context;
  const creating = state.body.first(NEW_FIELD) ?? '';
  const field = fieldPostedAs(fields, creating);
  const page = field && newRecordPageOf(context.get(RouteTable), field, context.action);
  const form = boundFormOf(context);
  const url = page && form && context.get(Urls).tryTo(page, suggestionsFor(form, field, creating), context);
  if (!url) return undefined;
  // A script only asks where to go, and the form stays on its page.
  if (context.request.xhr) return redirect(url);

  const values = worthKeeping(postedValuesOf(state), fields);
  for (const name in values) {
    const file = choiceIn(form, name);
    if (file && file !== REMOVE_FILE) values[name] = file.reference;
  }
  const keptUrl = await keepForm(state, { owner: context.get(Antiforgery).ownerOf(state), values, creating });
  return redirect(withQuery(url, toQueryString({ [RETURN_PARAMETER]: keptUrl })));
}

/** What `@ChoicesWhere` wants the new record to refer to. Only what the user chose, since a rule may read hidden fields. */
function suggestionsFor(form: AnyForm, field: Field, name: string): RouteValues {
  if (!field.choicesWhere || !form.typed.has(name)) return {};
  const scope = form.worked?.at(name.slice(0, -field.name.length)).choicesScopeOf(field) ?? {};
  const chosen = new Set([...form.typed.values()].flat());
  const suggestions = Object.entries(scope).flatMap(([wanted, value]) => {
    const reference = ModelMetadata.targetOf(field).findField(wanted);
    const key =
      reference?.kind === 'reference' && !Array.isArray(value) && String(relatedKey(reference, value));
    return key && chosen.has(key) ? [[wanted, key]] : [];
  });
  return Object.fromEntries(suggestions) as RouteValues;
}
