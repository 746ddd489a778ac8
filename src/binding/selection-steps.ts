import { intentsOf, type Intent } from '../authorization/intents.js';
import { dependsOnState, obstacleFor } from '../authorization/record-states.js';
import type { ActionContext } from '../context/action-context.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { loadDeferredLists } from '../records/deferred-lists.js';
import { transitionIn } from '../records/rules/step.js';
import { RouteTable } from '../routing/route-table.js';
import { t } from '../support/translate.js';
import { copyOf, writeProperty } from '../support/types.js';
import type { Selection } from './selection.js';
import { askedBy, TransitionForm } from './transition-form.js';
import { readAnswers } from './transition-parameter.js';

/** Names each record whose state stands in the way, and reads what a transition asks, once for all the records. */
export async function checkSteps(
  context: ActionContext,
  selection: Selection<object>,
  wasAsked: boolean,
): Promise<void> {
  const intent = intentsOf(context.get(RouteTable), context.action).find(({ to }) => to === 'selection');
  if (!intent || !dependsOnState(intent)) return;
  await refuseByState(selection, intent);

  const [transition, [first]] = [transitionIn(intent.step), selection.records];
  if (!transition || !first || askedBy(transition).length === 0) return;
  await loadDeferredLists(first);
  const answers = (selection.answers = new TransitionForm(
    blanked(first, askedBy(transition)),
    transition.name,
  ));
  if (!wasAsked) return;
  await readAnswers(answers, context);
  selection.isPending = answers.isPending;
  for (const problem of answers.errors) selection.addAsGiven(problem);
}

async function refuseByState(selection: Selection<object>, intent: Intent): Promise<void> {
  const model = ModelMetadata.of(selection.type);
  for (const record of selection.records) {
    const obstacle = await obstacleFor(intent, record);
    if (!obstacle) continue;
    selection.blocked.add(record);
    selection.addError({
      message: t('{name}: {problem}', { name: model.nameOf(record), problem: obstacle.reason }),
    });
    if (selection.status !== 403) selection.status = obstacle.status;
  }
}

/** One record gives the rules something to judge the answers by. Its own values must not pass for answers. */
function blanked(record: object, names: readonly string[]): object {
  const model = ModelMetadata.ofRecord(record);
  const copy = copyOf(record);
  for (const name of names) {
    const [outer] = name.split('.');
    writeProperty(copy, outer, model.listFields.includes(model.field(outer)) ? [] : null);
  }
  return copy;
}
