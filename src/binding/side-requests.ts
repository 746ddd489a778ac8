import type { ActionContext } from '../context/action-context.js';
import { NOT_TEXT } from '../http/request-values.js';
import { json } from '../results/action-result.js';
import { fieldPostedAs } from './allow-list.js';
import type { Binding } from './binding.js';
import type { FormBinder } from './form-binder.js';
import type { AnyForm } from './form.js';
import { answerLookUp, LOOK_UP_FIELD, readSearch, SEARCH_PREFIX } from './look-up.js';

/** Names the field whose errors a script asks for. */
const VALIDATE_FIELD = '_validate';
/** Asks what the rules make of the form. Its values name the fields whose errors are wanted too. */
export const REACT_FIELD = '_react';
/** Asks for the form again, with the matches of its look-ups. */
const REFRESH_FIELD = '_refresh';
/** Names the rows that are to get one more. */
export const ADD_FIELD = '_add';

/**
 * A form can be posted to its own URL for something other than saving. The action then gets a form that is
 * not valid, so it saves nothing, and whatever would refuse its page refuses this too. False for a real submission.
 */
export async function answerSideRequest(
  context: ActionContext,
  form: AnyForm,
  binder: FormBinder,
  read: () => Promise<Binding>,
): Promise<boolean> {
  const { body } = context.state;
  const [lookUp, validate, add, refresh] = [LOOK_UP_FIELD, VALIDATE_FIELD, ADD_FIELD, REFRESH_FIELD].map(
    (name) => body.first(name),
  );
  const react = body.get(REACT_FIELD);
  if ((lookUp ?? validate ?? add ?? refresh ?? react) === undefined) return false;
  form.isPending = true;
  form.addingTo = add;
  if (lookUp !== undefined) {
    const field = fieldPostedAs(binder.fields, lookUp);
    if (field?.choicesWhere) await read();
    const within =
      field?.choicesWhere && form.worked?.at(lookUp.slice(0, -field.name.length)).choicesScopeOf(field);
    answerLookUp(context, lookUp, field, readSearch(body.first(SEARCH_PREFIX + lookUp)), within);
    return true;
  }
  const binding = await read();
  if (react !== undefined) {
    const checked = new Set(react === NOT_TEXT ? [] : react);
    context.reaction = { form, checked, problems: await binder.check(binding) };
  } else if (validate !== undefined) {
    const errors = (await binder.check(binding))
      .filter(({ field }) => field === validate)
      .map(({ message }) => message);
    context.insteadOfPage = async () => json({ errors });
  }
  return true;
}
