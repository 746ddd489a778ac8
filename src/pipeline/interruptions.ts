import { ConflictException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { RequestState } from '../context/request-state.js';
import { isOutage, Outage, UnknownOutcomeError } from '../databases/outages.js';
import { outcomeOf } from '../databases/transactions/commit-outcome.js';
import { writesOf } from '../databases/transactions/request-writes.js';
import { Attached } from '../support/attached.js';
import { t } from '../support/translate.js';

/** A request that lost its database after it had saved a change, or may have. Plain JSON. */
export interface Interruption {
  version: 1;
  isAnySaved: boolean;
  /** Of the commit that got no answer. */
  transactionId?: string;
}

const cutShort = new Attached<RequestState, Error>();

/** An outage says "try again", which would be bad advice once something is saved. */
export function withTrueOutcome(state: RequestState, error: unknown): unknown {
  const writes = writesOf(state);
  if (!writes || error instanceof UnknownOutcomeError || error === cutShort.get(state) || !isOutage(error))
    return error;
  if (writes.unknown) return writes.unknown;
  const message = t(
    'Your change was saved, but the service became unavailable before it could finish. Check the result before you enter anything again.',
  );
  return cutShort.set(state, new Outage(message, { cause: error }));
}

export function interruptionOf(state: RequestState): Interruption | undefined {
  const { isAnySaved = false, unknown } = writesOf(state) ?? {};
  if (!unknown && !cutShort.get(state)) return undefined;
  return { version: 1, isAnySaved, transactionId: unknown?.transactionId };
}

/** Throws what is known of the earlier request, unless it has turned out to have saved nothing. */
export async function requireNothingSaved(
  { services }: RequestState,
  { isAnySaved, transactionId }: Interruption,
): Promise<void> {
  const outcome = isAnySaved ? 'committed' : await outcomeOf(services.get(DataSource), transactionId);
  if (outcome === 'rolled back') return;
  throw new ConflictException(
    outcome === 'committed'
      ? t('This was saved when it was first sent, so it has not been saved again.')
      : t(
          'This was sent before, and it is not known whether it was saved. Check that, and enter it anew if it is missing.',
        ),
  );
}
