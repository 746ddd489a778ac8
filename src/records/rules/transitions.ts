import { Logger } from '@nestjs/common';
import type { State, Transition } from '../../model/business/workflow.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { storedValue } from '../../model/values.js';
import { atOnce } from '../../support/at-once.js';
import type { User } from '../../support/current-request.js';
import { messageOf, PurlinError } from '../../support/errors.js';
import { t, wording } from '../../support/translate.js';
import { isMissing, readProperty, type Class } from '../../support/types.js';
import { holdsAny } from '../access/declared.js';
import { NotAllowedError } from '../access/not-allowed.js';
import { whyNot, wholeRecords } from '../access/rights.js';
import { currentActor } from '../actor.js';
import { problemWith } from '../check-rules.js';
import { ListNotLoaded } from '../deferred-lists.js';
import { SaveRefusedError, thingOf, type Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import { UnitOfWork } from '../unit-of-work.js';
import type { Draft } from '../write/draft.js';
import { isWaived } from '../write/waiver.js';
import { isArchived, stateInWords, whyLocked } from './locks.js';
import { transitionIn } from './step.js';

/** What keeps the actor from a transition: their rights, or the record's state. */
export interface Obstacle {
  status: 403 | 409;
  reason: string;
  /** The actor has the right, and the state fits, but the transition's own condition gives a reason against this record. */
  isCondition?: boolean;
}

/** Without a record, the answer is for any record. */
export function obstacleTo(
  transition: Transition,
  model: ModelMetadata,
  given?: object,
): Obstacle | undefined {
  const record = given && (wholeRecords.get(given) ?? given);
  const refusal = isWaived() ? undefined : whyNoRight(transition, model, record);
  if (refusal !== undefined) return { status: 403, reason: refusal };
  if (!record) return undefined;
  const conflict = isArchived(model, record)
    ? whyLocked(model, record)
    : whyNotNow(transition, model, record);
  if (conflict !== undefined) return { status: 409, reason: conflict };
  const reason = isWaived() ? undefined : whyNotThisOne(transition, model, record);
  return reason === undefined
    ? undefined
    : { status: 403, reason, isCondition: reason !== noRight(transition) };
}

export function requireTransition(transition: Transition, model: ModelMetadata, record?: object): void {
  const obstacle = obstacleTo(transition, model, record);
  if (obstacle?.status === 409) throw new SaveRefusedError([{ message: obstacle.reason }]);
  if (obstacle)
    throw new NotAllowedError(obstacle.reason, {
      operation: 'update',
      model,
      key: record && model.keyOf(record),
    });
}

export function findUnanswered(draft: Draft): Problem[] {
  return (transitionIn(draft.step)?.asks ?? [])
    .map((name) => draft.model.field(name))
    .filter((field) => isBlank(draft.value(field)) && draft.applies(field))
    .map((field) => problemWith(field, wording('{label} is required.')));
}

export async function runHooksOf(transition: Transition, record: object, store: RecordStore): Promise<void> {
  const { inTransaction, afterCommit, name } = transition;
  if (isWaived()) return;
  const { user } = currentActor();
  const get = <T>(token: Class<T>): T => {
    const service = store.service(token);
    if (service !== undefined) return service;
    throw new PurlinError(
      `The transition "${name}" needs ${token.name}, which nothing provides. Add it to an area's providers, ` +
        `or in a test, call provide(${token.name}, ...) on the in-memory repository.`,
    );
  };
  if (inTransaction) {
    const work = async (): Promise<unknown> => inTransaction(record, { user, get });
    // The app's own unit lets its code catch a failed statement, and go on.
    await (store.service(UnitOfWork)?.run(work) ?? work());
  }
  if (afterCommit) store.afterCommit(() => afterCommit(record, { user, get }));
}

export function isBlank(value: unknown): boolean {
  return (
    isMissing(value) ||
    (typeof value === 'string' && value.trim() === '') ||
    (Array.isArray(value) && value.length === 0)
  );
}

function whyNoRight(transition: Transition, model: ModelMetadata, record?: object): string | undefined {
  const { user, unrestricted } = currentActor();
  if (!transition.roles) return whyNot('update', model, record);
  return (
    whyNot('read', model) ??
    (unrestricted || holdsAny(user, transition.roles) ? undefined : noRight(transition))
  );
}

function whyNotNow({ from, label }: Transition, model: ModelMetadata, record: object): string | undefined {
  const state = readProperty(record, model.workflow?.field as string) as State | undefined;
  // An actor's copy lacks a state that is hidden from them; the write judges the stored one.
  if (state === undefined || from.includes(state)) return undefined;
  const values = { action: t(label), thing: thingOf(model), state: stateInWords(model, record) };
  return values.state === undefined
    ? t('"{action}" is not possible for this {thing} now.', values)
    : t('"{action}" is not possible while this {thing} is {state}.', values);
}

/** Anything but `true` refuses: so does a condition that throws, and one that is async by mistake. */
function whyNotThisOne(transition: Transition, model: ModelMetadata, record: object): string | undefined {
  const { user } = currentActor();
  const { notBy, when, label, name } = transition;
  if (notBy !== undefined && user && names(model, record, notBy, user))
    return t('"{action}" must be done by someone else for this {thing}.', {
      action: t(label),
      thing: thingOf(model),
    });
  try {
    const verdict: unknown = when ? atOnce(when(user, record)) : true;
    if (verdict === true) return undefined;
    return typeof verdict === 'string' && verdict ? t(verdict) : noRight(transition);
  } catch (error) {
    if (error instanceof ListNotLoaded) throw error;
    new Logger('Workflow').error(
      `The condition of "${name}" on ${model.type.name} failed, and so refuses: ${messageOf(error)}`,
    );
    return noRight(transition);
  }
}

function names(model: ModelMetadata, record: object, name: string, user: User): boolean {
  const field = model.field(name);
  const named = storedValue(field, readProperty(record, name));
  return !isMissing(named) && String(named) === String(field.target ? user.id : user.name);
}

function noRight({ label }: Transition): string {
  return t('Your account does not have the right to do this: {action}.', { action: t(label) });
}
