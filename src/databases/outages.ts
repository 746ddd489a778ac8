import { ConflictException, ServiceUnavailableException } from '@nestjs/common';
import { causesOf } from '../support/errors.js';
import { t } from '../support/translate.js';
import { failureOf } from './databases.js';

/** A server that the request needs is away or busy. */
export class Outage extends ServiceUnavailableException {}

/** The connection was lost while a write was being committed, and the database could not be asked what became of it. */
export class UnknownOutcomeError extends ServiceUnavailableException {
  /** @internal By which the database can be asked later. */
  readonly transactionId?: string;

  /** @internal */
  constructor(transactionId?: string, options?: ErrorOptions) {
    super(
      t(
        'The connection to the database was lost, so it is not known whether your change was saved. Check that before you enter it again.',
      ),
      options,
    );
    this.transactionId = transactionId;
  }
}

/** What a request is told when a server that it needs is away. */
export function outage(cause: unknown): Error {
  return new Outage(t('The service is not available just now. Try again in a moment.'), { cause });
}

export function notSaved(cause?: unknown): Error {
  return new Outage(t('The connection to the database was lost, and your change was not saved. Try again.'), {
    cause,
  });
}

/** What a request is told when the database has undone its write in favour of another. */
export function contention(cause: unknown): Error {
  return new ConflictException(
    t(
      'Someone else was changing the same records at the same time, so this change was not saved. Try again.',
    ),
    { cause },
  );
}

/** Whether a query failed because the database was away or busy, and not because of what it asked. */
export function isUnavailable(error: unknown): boolean {
  // TypeORM releases a transaction's runner when its connection breaks between two statements.
  if (/^QueryRunner(Provider)?AlreadyReleasedError$/.test((error as Error | undefined)?.name ?? ''))
    return true;
  const kind = failureOf(error)?.kind;
  return kind === 'lost' || kind === 'busy';
}

export function isOutage(error: unknown): boolean {
  return causesOf(error).some((link) => link instanceof Outage || isUnavailable(link));
}
