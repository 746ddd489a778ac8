import { UnprocessableEntityException } from '@nestjs/common';
import { NotAllowedError } from '../records/access/not-allowed.js';
import { SaveRefusedError } from '../records/refusals.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { view, type ViewResult } from '../results/view-result.js';
import { t } from '../support/translate.js';
import { readProperty, type Awaitable, type ModelClass } from '../support/types.js';
import { Form } from './form.js';
import type { TransitionForm } from './transition-form.js';

/** The rows that were ticked in a grid, and whether the user has confirmed a bulk action on them. */
export class Selection<T extends object> extends Form<T> {
  /** @internal Runs work as one unit. */
  transact = (work: () => Promise<void>): Promise<void> => work();
  /** @internal Of records whose owned rows were not loaded. */
  fingerprints?: ReadonlyMap<object, string>;
  /** For a transition that asks for values: the form that holds them, once for all the records. */
  answers?: TransitionForm<T>;
  /** @internal The records whose state stands in the way of the action. */
  readonly blocked = new Set<T>();
  private readonly confirmed: boolean;

  constructor(
    type: ModelClass<T>,
    readonly records: readonly T[],
    { confirmed = false }: { confirmed?: boolean } = {},
  ) {
    super(type);
    this.confirmed = confirmed;
  }

  /** The user has seen these very records, as they are now, and nothing stands in the way. */
  get isConfirmed(): boolean {
    return this.confirmed && this.isValid;
  }

  /** What was entered for a transition. A field that was left blank is not among them, so each record keeps its own. */
  get changes(): Partial<T> {
    return this.answers?.changes ?? {};
  }

  /** The page that names the records and asks. `label` is its button; a `warning` marks it as dangerous. */
  confirmation(label: string, { warning }: { warning?: string } = {}): ViewResult<this> {
    const model = ModelMetadata.of(this.type);
    const count = this.records.length - this.blocked.size;
    const keys = [...this.blocked].map((record) => ['key', String(model.keyOf(record))]);
    const others = this.blocked.size > 0 &&
      count > 0 && { count, without: String(new URLSearchParams(keys)) };
    return view(this, {
      name: 'confirm-selection',
      data: { label, warning, others, isBlocked: count === 0 },
    });
  }

  /** Does `work` for all the records or, when it is refused for any, for none. Every refusal is reported. */
  async each(work: (record: T) => Awaitable<unknown>): Promise<void> {
    if (!this.isConfirmed) throw new UnprocessableEntityException(t('This action has not been confirmed.'));
    const model = ModelMetadata.of(this.type);
    await this.transact(async () => {
      const messages: string[] = [];
      for (const record of childrenFirst(model, this.records)) {
        try {
          await work(record);
        } catch (error) {
          if (!(error instanceof SaveRefusedError || error instanceof NotAllowedError)) throw error;
          const message = t('{name}: {problem}', { name: model.nameOf(record), problem: error.message });
          if (error instanceof NotAllowedError) throw new NotAllowedError(message, error.attempt);
          messages.push(message);
        }
      }
      if (messages.length > 0) throw new SaveRefusedError(messages.map((message) => ({ message })));
    });
  }
}

/** So that a record is not held back, or changed, by another one that is selected too. */
function childrenFirst<T extends object>(model: ModelMetadata<T>, records: readonly T[]): T[] {
  const toParents = model.fields.filter(
    ({ kind, target }) => kind === 'reference' && target?.() === model.type,
  );
  const waiting = new Map(records.map((record) => [model.keyOf(record), record]));
  const parentsFirst: T[] = [];
  const place = (reference: unknown): void => {
    const record = reference && waiting.get(model.keyOf(reference));
    if (!record) return;
    waiting.delete(model.keyOf(record));
    for (const { name } of toParents) place(readProperty(record, name));
    parentsFirst.push(record as T);
  };
  records.toReversed().forEach(place);
  return parentsFirst.reverse();
}
