import type { QueryRunner } from 'typeorm';
import { Attached } from '../../support/attached.js';
import type { TransactionControl } from '../transactions/control.js';
import { isInTransaction } from './drivers.js';

/** Takes the write lock, or fails without waiting for it. */
export const BEGIN_AT_ONCE = 'BEGIN IMMEDIATE /* at once */';

export const takesNoLocks = new Attached<QueryRunner, boolean>();

export const transactions: TransactionControl = {
  failureBlocks: false,
  // ON CONFLICT ROLLBACK, RAISE(ROLLBACK) and a full disk end it, and the error does not say so.
  stateAfter: async (_error, connection) => ((await isInTransaction(connection)) ? 'open' : 'ended'),
  mark: {
    set: 'CREATE TEMP TABLE purlin_probe (mark)',
    find: "SELECT 1 FROM sqlite_temp_master WHERE name = 'purlin_probe'",
    takeNoLocks: (runner) => void takesNoLocks.set(runner, true),
  },
};
