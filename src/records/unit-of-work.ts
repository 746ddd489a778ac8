import { HttpException } from '@nestjs/common';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { failureOf, refusalIn } from '../databases/databases.js';
import { contention } from '../databases/outages.js';
import type { Owner } from '../databases/transactions/level.js';
import { RolledBackError } from '../databases/transactions/transaction.js';
import { Units } from '../databases/transactions/units.js';
import { currentRequest } from '../support/current-request.js';
import { memo } from '../support/memo.js';
import { t } from '../support/translate.js';
import { SaveRefusedError } from './refusals.js';

/** @internal What a store does for a `UnitOfWork`. */
export type StoreTransactions = Pick<UnitOfWork, 'run' | 'afterCommit'>;

/**
 * Runs work in one transaction, which every repository joins, plain TypeORM ones too.
 *
 * @example
 * await this.unitOfWork.run(async () => {
 *   await this.orders.add(order);
 *   await this.products.update(product, { stock: product.stock - 1 });
 *   this.unitOfWork.afterCommit(() => this.warehouse.notify(order));
 * });
 */
export class UnitOfWork {
  /**
   * @internal For Purlin's own writes, which catch no failed statement, and so spare the savepoint before each.
   * With the manager of a transaction, the work stays in that transaction.
   */
  static of(database: DataSource | EntityManager): UnitOfWork {
    if ('driver' in database) return forPurlin(database);
    const { connection, queryRunner } = database;
    return queryRunner ? unitOfWorkOn(connection, 'purlin', queryRunner) : forPurlin(connection);
  }

  /** @internal For work that the app has written. It is the one that the app injects. */
  static readonly forApp = memo((dataSource: DataSource) => unitOfWorkOn(dataSource, 'app'));

  /** @internal */
  constructor(private readonly store: StoreTransactions) {}

  /** Commits when `work` resolves, and rolls back when it throws. Inside another unit, it is a savepoint. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return this.store.run(work);
  }

  /**
   * Runs `task` once the current unit has been committed, and never if it is rolled back. With no unit, it runs at once.
   * Its failure is logged, and not thrown.
   */
  afterCommit(task: () => unknown): void {
    this.store.afterCommit(task);
  }
}

const forPurlin = memo((dataSource: DataSource) => unitOfWorkOn(dataSource, 'purlin'));

function unitOfWorkOn(dataSource: DataSource, owner: Owner, runner?: QueryRunner): UnitOfWork {
  const units = Units.of(dataSource);
  return new UnitOfWork({
    run: (work) =>
      units
        .run(owner, () => unlessBrokenOff(owner, work), runner)
        .catch((error: unknown) => Promise.reject(refusalFor(error) ?? error)),
    afterCommit: (task) => units.afterCommit(task),
  });
}

/**
 * Running code cannot be stopped, and its job may be running again elsewhere by now.
 * The app's unit does not wait for that code, which could hold the transaction's locks for ever.
 */
function unlessBrokenOff<T>(owner: Owner, work: () => Promise<T>): Promise<T> {
  const signal = currentRequest.getStore()?.job?.signal;
  if (!signal) return work();
  signal.throwIfAborted();
  let breakOff: () => void;
  return new Promise<T>((resolve, reject) => {
    breakOff = () => reject(signal.reason);
    if (owner === 'app') signal.addEventListener('abort', breakOff);
    Promise.resolve(work()).then((result) => (signal.aborted ? breakOff() : resolve(result)), reject);
  }).finally(() => signal.removeEventListener('abort', breakOff));
}

/** For a transaction that was lost to another writer, or to a refusal that its code passed over. */
export function refusalFor(error: unknown): SaveRefusedError | undefined {
  if (error instanceof HttpException) return undefined;
  const failed = error instanceof RolledBackError ? error.cause : error;
  if (failureOf(failed)?.kind === 'contended') {
    const refusal = new SaveRefusedError([{ message: contention(error).message }], { cause: error });
    // Code that tries again goes by these.
    const { code, driverError } = failed as { code?: unknown; driverError?: unknown };
    return Object.assign(refusal, { code, driverError });
  }
  if (failed === error || !refusalIn(failed)) return undefined;
  const message = t('The database refused a part of this change, so none of it was saved.');
  return new SaveRefusedError([{ message }], { cause: error });
}
