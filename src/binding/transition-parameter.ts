import type { ActionContext } from '../context/action-context.js';
import { parameterFrom } from '../context/parameters.js';
import { isSafeMethod } from '../http/caller.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { mayEnterField } from '../records/access/fields.js';
import { problemWith } from '../records/check-rules.js';
import { isAmong } from '../records/rules/locks.js';
import { transitionOf } from '../records/rules/steps.js';
import { isBlank } from '../records/rules/transitions.js';
import { wording } from '../support/translate.js';
import { readProperty, type ModelClass } from '../support/types.js';
import { checkVersion, prepareBinding, settableFields } from './form-parameters.js';
import { askedBy, TransitionForm } from './transition-form.js';

/**
 * A `TransitionForm` over the record whose key is in the route. A request can set only what the transition asks for.
 * The action, and each link to it, needs the transition's rights and one of its `from` states.
 */
export function FromTransition(
  type: ModelClass,
  name: string,
  { routeValue = 'id' }: { routeValue?: string } = {},
): ParameterDecorator {
  return parameterFrom({
    binds: {
      type,
      isNew: false,
      // The model's entity may not be loaded yet.
      get fields() {
        return askedBy(transitionOf(ModelMetadata.of(type), name));
      },
    },
    uses: { type, as: 'edit form', routeValue, transition: name },
    prepare: () => async (context) => {
      const form = new TransitionForm(await context.load(type, routeValue), name);
      if (isSafeMethod(context.request)) return form;
      checkVersion(form, context);
      await readAnswers(form, context);
      return form;
    },
  });
}

export async function readAnswers(form: TransitionForm<object>, context: ActionContext): Promise<void> {
  const { action } = context;
  await prepareBinding(action, settableFields(action, form.type, form.asked))(form, context);
  if (form.isPending) return;
  for (const name of form.transition.asks) {
    const field = ModelMetadata.of(form.type).field(name);
    if (form.worked?.at('').applies(field) === false || form.messagesFor(name).length > 0) continue;
    if (!isAnswered(form, field)) form.addProblem(problemWith(field, wording('{label} is required.')));
  }
}

/** What the record holds from before is no answer, unless the request could not have sent it. */
function isAnswered(form: TransitionForm<object>, field: Field): boolean {
  const { name, upload } = field;
  if (isBlank(readProperty(form.draft, name))) return false;
  if (upload || !mayEnterField(ModelMetadata.of(form.type), field)) return true;
  return [...form.typed.keys(), ...form.rows.keys(), ...form.changed].some((sent) => isAmong(sent, [name]));
}
