import { ForbiddenException } from '@nestjs/common';
import type { RouteContext } from '../context/route-context.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { NotAllowedError } from '../records/access/not-allowed.js';
import { wholeRecords } from '../records/access/rights.js';
import { withLists } from '../records/deferred-lists.js';
import { SaveRefusedError } from '../records/refusals.js';
import { whyLocked, whyNotRestorable, whyWhollyLocked } from '../records/rules/locks.js';
import { obstacleTo, type Obstacle } from '../records/rules/transitions.js';
import { isMissing, then, type Awaitable } from '../support/types.js';
import type { Intent } from './intents.js';

/** Whether a record's workflow, or its being archived, may stand in the way. */
export function dependsOnState({ type, operation, step, isStated }: Intent): boolean {
  if (step) return true;
  const { archiveField, workflow } = ModelMetadata.of(type);
  const isWrite = !isStated && (operation === 'update' || operation === 'delete');
  return isWrite && Boolean(archiveField ?? workflow?.editable);
}

/** For an intent that `dependsOnState`. A list of the record is loaded only if a condition reads it. */
export function obstacleFor(
  { type, operation, step }: Intent,
  record: object,
): Awaitable<Obstacle | undefined> {
  const model = ModelMetadata.of(type);
  if (typeof step === 'object') return withLists(() => obstacleTo(step, model, record));
  const why = step ? whyNotRestorable : operation === 'delete' ? whyLocked : whyWhollyLocked;
  const reason = why(model, wholeRecords.get(record) ?? record);
  return reason === undefined ? undefined : { status: 409, reason };
}

/** For a link. It leaves the reason for a refusal on `context`. */
export function stateAllows(context: RouteContext, intent: Intent): Awaitable<boolean> {
  const { type, routeValue = 'id' } = intent;
  if (isMissing(context.routeValues[routeValue])) return true;
  return then(context.atHand(type, routeValue) ?? context.load(type, routeValue), (record) =>
    then(obstacleFor(intent, record), (obstacle) => !obstacle || context.refuse(obstacle.reason)),
  );
}

/** For a request. Throws a 409 from the wrong state, and a 403 where a transition's condition refuses. */
export async function requireState(context: RouteContext, intent: Intent): Promise<void> {
  const { type, routeValue = 'id' } = intent;
  if (isMissing(context.routeValues[routeValue])) return;
  const record = await context.load(type, routeValue);
  const obstacle = await obstacleFor(intent, record);
  if (!obstacle) return;
  if (obstacle.status === 409) throw new SaveRefusedError([{ message: obstacle.reason }]);
  // A visitor is told the reason too, and is not sent to sign in: the app may have no accounts.
  if (!context.user) throw new ForbiddenException(obstacle.reason);
  const model = ModelMetadata.of(type);
  throw new NotAllowedError(obstacle.reason, { operation: 'update', model, key: model.keyOf(record) });
}
