import type { Transition } from '../../model/business/workflow.js';

/** What a write does, where that is more than changing values. */
export type Step = Transition | 'archive' | 'restore';

// As a property of the changes, it passes through an app's own `update`, even one that spreads them.
const STEP = Symbol('step');

export function withStep<T extends object>(changes: T, step: Step): T {
  return { ...changes, [STEP]: step };
}

export function stepIn(changes: object): Step | undefined {
  return (changes as { [STEP]?: Step })[STEP];
}

export function transitionIn(step: Step | undefined): Transition | undefined {
  return typeof step === 'object' ? step : undefined;
}
