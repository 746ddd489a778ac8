import type { State, Transition } from '../model/business/workflow.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { readProperty } from '../support/types.js';

/** Each state that a record can come to, with the fewest transitions that lead there. By default, from a new record's. */
export function waysFrom(model: ModelMetadata, record: object = new model.type()): Map<State, Transition[]> {
  const { workflow } = model;
  if (!workflow) return new Map();
  const ways = new Map<State, Transition[]>([[readProperty(record, workflow.field) as State, []]]);
  for (const [state, way] of ways) {
    for (const transition of workflow.transitions.values())
      if (transition.from.includes(state) && !ways.has(transition.to))
        ways.set(transition.to, [...way, transition]);
  }
  return ways;
}
