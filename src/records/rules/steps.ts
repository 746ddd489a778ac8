import type { Repository } from 'typeorm';
import type { Transition } from '../../model/business/workflow.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { PurlinError } from '../../support/errors.js';
import type { CrudRepository } from '../repository.js';
import { updateRecord } from '../writing.js';
import { withStep } from './step.js';

type Records<T extends object> = CrudRepository<T> | Repository<T>;

/**
 * Takes a record through a transition of its `@Workflow`, by its repository's `update`. Throws a 403 without the right,
 * and `SaveRefusedError` from the wrong state.
 *
 * @example
 * await runTransition(this.invoices, invoice, 'reject', { reason: 'The rate is wrong.' });
 */
export async function runTransition<T extends object>(
  records: Records<T>,
  original: T,
  name: string,
  values: Partial<NoInfer<T>> = {},
): Promise<T> {
  const model = ModelMetadata.ofRecord(original);
  const transition = transitionOf(model, name);
  const changes = { ...values, [model.workflow?.field as string]: transition.to };
  return update(records, original, withStep(changes, transition));
}

/** Brings back a record of an `@Archivable()` model. It takes the right to delete. */
export async function restoreRecord<T extends object>(records: Records<T>, original: T): Promise<T> {
  const { archiveField, type } = ModelMetadata.ofRecord(original);
  if (!archiveField)
    throw new PurlinError(`${type.name} is not @Archivable(), so there is nothing to restore.`);
  return update(records, original, withStep({}, 'restore'));
}

/** @internal */
export function transitionOf({ workflow, type }: ModelMetadata, name: string): Transition {
  const transition = workflow?.transitions.get(name);
  if (transition) return transition;
  const known = workflow ? `It has: ${[...workflow.transitions.keys()].join(', ')}.` : 'Give it a @Workflow.';
  throw new PurlinError(`${type.name} has no transition "${name}". ${known}`);
}

function update<T extends object>(records: Records<T>, original: T, changes: Partial<T>): Promise<T> {
  return 'page' in records ? records.update(original, changes) : updateRecord(records, original, changes);
}
