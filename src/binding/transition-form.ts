import type { Transition } from '../model/business/workflow.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { thingOf } from '../records/refusals.js';
import { stateInWords } from '../records/rules/locks.js';
import { withStep } from '../records/rules/step.js';
import { transitionOf } from '../records/rules/steps.js';
import { view, type ViewResult } from '../results/view-result.js';
import { t } from '../support/translate.js';
import { EditForm } from './form.js';

/** A form over a record, for what one of its transitions asks. Its `changes` are the answers. */
export class TransitionForm<T extends object> extends EditForm<T> {
  /** @internal */
  override readonly transition: Transition;

  constructor(original: T, name: string) {
    super(original);
    const model = ModelMetadata.ofRecord(original);
    this.transition = transitionOf(model, name);
    // The answers are judged in the state that they are for.
    Object.assign(
      this.draft,
      withStep({ [model.workflow?.field as string]: this.transition.to }, this.transition),
    );
  }

  /** Of the transition's button. */
  get label(): string {
    return this.transition.label;
  }

  /** The names of the fields that the transition asks for. */
  get asked(): string[] {
    return askedBy(this.transition);
  }

  /** What will become of the record, as a sentence. Undefined for a user who may not read its state. */
  get outcome(): string | undefined {
    const model = ModelMetadata.of(this.type);
    const [from, to] = [this.original, this.draft].map((record) => stateInWords(model, record));
    if (from === undefined || from === to) return undefined;
    return t('This {thing} is {from}, and will be {to}.', { thing: thingOf(model), from, to });
  }

  /** The page that asks, which is the view `confirm-transition`. */
  confirmation(): ViewResult<this> {
    return view(this, { name: 'confirm-transition' });
  }
}

export function askedBy({ asks, mayAsk }: Transition): string[] {
  return [...asks, ...mayAsk];
}
