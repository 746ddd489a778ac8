import type { App } from '../app/app.js';
import type { Exported } from '../model/description.js';
import type { Subject } from '../plan/plan.js';
import type { GenerationRecord } from '../plan/records.js';
import { buttonFor, type Button } from './steps.js';

/** Kept in the record of an action that `purlin generate action` added. */
export type ActionOptions = {
  modelName: string;
  /** The name of the record whose controller has it. */
  addedTo?: string;
  action: string;
  /** The class of its form, when it has fields. */
  form?: Exported;
  fields: string[];
};

export interface ActionDescription extends Button, Pick<ActionOptions, 'form' | 'fields'> {
  view: string;
}

export function actionSubject({ area, name }: Subject, action: string): Subject {
  return { area, name: `${name}.${action}`, generator: 'action' };
}

export function actionOptionsOf({ options }: GenerationRecord): ActionOptions | undefined {
  return typeof options.addedTo === 'string' ? (options as ActionOptions) : undefined;
}

export function describeAction({ action, form, fields }: ActionOptions): ActionDescription {
  const button = buttonFor(action);
  return { ...button, route: `:id/${button.path}`, view: decodeURI(button.path), form, fields };
}

/** Those that were added to a model's pages. They are a part of what is scaffolded, so scaffolding again keeps them. */
export function actionsOf(app: App, { area, name }: Subject): ActionDescription[] {
  const added = app.records.all.flatMap((record) => (record.area === area && actionOptionsOf(record)) || []);
  return inOrder(added.filter(({ addedTo }) => addedTo === name).map(describeAction));
}

export function inOrder(actions: readonly ActionDescription[]): ActionDescription[] {
  return actions.toSorted((one, other) => (one.name < other.name ? -1 : 1));
}
