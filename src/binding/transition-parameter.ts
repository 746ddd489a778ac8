import type { ActionContext } from '../context/action-context.js';
import { parameterFrom } from '../context/parameters.js';
import { isSafeMethod } from '../http/caller.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { problemWith } from '../records/check-rules.js';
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
    if (isBlank(readProperty(form.draft, name)) && form.messagesFor(name).length === 0)
      form.addProblem(problemWith(ModelMetadata.of(form.type).field(name), wording('{label} is required.')));
  }
}
