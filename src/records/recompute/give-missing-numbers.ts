import type { DataSource } from 'typeorm';
import type { State, WorkflowRules } from '../../model/business/workflow.js';
import type { Field } from '../../model/field.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { isMissing, readProperty } from '../../support/types.js';
import { giveNumbers } from '../rules/numbering.js';
import { lockForRefresh } from '../rules/refresh.js';
import { forEachRecord, type Visit } from './each-record.js';

/** Numbers the records that would have a number by now, in the order of their dates and then of their keys. */
export function giveMissingNumbers(
  dataSource: DataSource,
  model: ModelMetadata,
  field: Field,
  isStandIn: (value: unknown) => boolean,
): Promise<Visit> {
  const { workflow, type } = model;
  const { on, date } = field.numbering ?? {};
  const states =
    workflow &&
    on !== undefined &&
    statesAfter(on, workflow, readProperty(new type(), workflow.field) as State);
  return forEachRecord(dataSource, model, { sort: date }, (key, store) =>
    store.transaction(async () => {
      const draft = await lockForRefresh(model, key, store);
      const number = draft?.value(field);
      if (!draft || !(isMissing(number) || isStandIn(number))) return;
      if (states && !states.has(readProperty(draft.record, workflow.field) as State)) return;
      draft.numbersDue = [field];
      await giveNumbers(draft, store);
    }),
  );
}

/** The state that a transition leads to, and those beyond it that no record reaches without it. */
function statesAfter(name: string, { transitions }: WorkflowRules, initial: State): Set<State> {
  const reachedFrom = (start: State): Set<State> => {
    const reached = new Set([start]);
    for (const state of reached)
      for (const each of transitions.values())
        if (each.name !== name && each.from.includes(state)) reached.add(each.to);
    return reached;
  };
  const [to, without] = [transitions.get(name)?.to as State, reachedFrom(initial)];
  return new Set([to, ...[...reachedFrom(to)].filter((state) => !without.has(state))]);
}
