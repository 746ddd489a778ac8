import { camelCase, kebabCase, pascalCase } from 'change-case';
import { PurlinError } from '../../src/support/errors.js';
import { humanize, inSentence } from '../../src/support/words.js';
import type { ModelDescription, TransitionDescription } from '../model/description.js';

/** A button of a record, with its page and its post. */
export interface Button {
  name: string;
  label: string;
  /** After `:id/`. */
  path: string;
  /** The argument of `@Get` and `@Post`. A name such as `sendBack` answers as it is written too. */
  route: string | string[];
  /** The action that asks. */
  page: string;
  /** The action that does it. */
  action: string;
}

/** A transition, or the restoring of an archived record, as the scaffolder writes it. */
export interface StepDescription extends Button {
  /** The action for the ticked rows. */
  bulk: string;
  transition?: TransitionDescription;
  /** Whether the transition has fields to fill in. */
  asks: boolean;
  notice: string;
  bulkNotice: string;
}

/** What the pages call taking a record away. */
export interface Removal {
  label: 'Delete' | 'Archive';
  done: 'deleted' | 'archived';
}

export const SCAFFOLDED_PATHS = ['edit', 'delete'];

/** The scaffolded actions, and what Nest, Purlin or JavaScript would take for something else. */
export const TAKEN_METHODS =
  `index export exportSelected import upload new create details edit update delete destroy list read
  constructor then toString valueOf onAuthorization onActionExecuting onActionExecuted onResultExecuting
  onResultExecuted onException`.split(/\s+/);

export function buttonFor(name: string, label = humanize(name)): Button {
  const path = encodeURI(kebabCase(name));
  const isSpelledOtherwise = /^\w+$/.test(name) && name.toLowerCase() !== path;
  const word = camelCase(name).replace(/^(?=\d)/, 'step');
  return {
    name,
    label,
    path,
    route: isSpelledOtherwise ? [`:id/${path}`, `:id/${name}`] : `:id/${path}`,
    page: `confirm${pascalCase(name)}`,
    action: TAKEN_METHODS.includes(word) ? `${word}Record` : word,
  };
}

export function stepsOf(model: ModelDescription, actions: readonly Button[]): StepDescription[] {
  const [thing, things] = [model.label, model.pluralLabel].map(inSentence);
  const steps = (model.workflow?.transitions ?? []).map((transition): StepDescription => {
    const button = buttonFor(transition.name, transition.label);
    const state = stateInWords(model, transition.to);
    return {
      ...button,
      bulk: `${button.action}Selected`,
      transition,
      asks: transition.asks.length + transition.mayAsk.length > 0,
      notice: `The ${thing} is now ${state}.`,
      bulkNotice: `The selected ${things} are now ${state}.`,
    };
  });
  if (model.archivable) {
    steps.push({
      ...buttonFor('restore'),
      bulk: 'restoreSelected',
      asks: false,
      notice: `${model.label} restored.`,
      bulkNotice: `Selected ${things} restored.`,
    });
  }
  refuseClashes(model, steps, actions);
  return steps;
}

export function removalOf({ archivable }: ModelDescription): Removal {
  return archivable ? { label: 'Archive', done: 'archived' } : { label: 'Delete', done: 'deleted' };
}

/** What a button takes for itself in a controller: its path and its methods. */
export function namesOf({ path, page, action, bulk }: Button & { bulk?: string }): string[] {
  return [`/${path}`, page, action, ...(bulk ? [bulk] : [])];
}

function stateInWords({ workflow, fields }: ModelDescription, state: string | number): string {
  const choices = fields.find(({ name }) => name === workflow?.field)?.choices;
  return inSentence(humanize(choices?.names?.[choices.values.indexOf(state)] ?? String(state)));
}

function refuseClashes(
  model: ModelDescription,
  steps: readonly StepDescription[],
  actions: readonly Button[],
): void {
  for (const step of steps) {
    const others = [...steps, ...actions].filter((other) => other !== step).flatMap(namesOf);
    const taken = ['/', ...SCAFFOLDED_PATHS.map((path) => `/${path}`), 'destroySelected', ...others];
    if (namesOf(step).some((name) => taken.includes(name))) {
      throw new PurlinError(
        `${model.file}: ${step.transition ? `The transition "${step.name}"` : 'Restoring'} needs the page /:id/${step.path} and the action ${step.action}, ` +
          `and ${model.name} has another use for one of them. Rename one; a transition can keep its label.\n\nNothing was written.`,
      );
    }
  }
}
