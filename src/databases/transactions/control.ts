import type { QueryRunner } from 'typeorm';
import type { DriverError } from '../database.js';

export type CommitOutcome = 'committed' | 'rolled back' | 'unknown';

/** How a database's transactions behave. `connection` is the driver's own object, as a query runner gives it. */
export interface TransactionControl {
  /** After a statement has failed, the transaction takes no other until it is rolled back to a savepoint. */
  failureBlocks: boolean;
  /** Whether a transaction still stands, now that a statement in it has failed. */
  stateAfter(error: DriverError, connection: unknown): Promise<'open' | 'blocked' | 'ended'>;
  /** Absent where a connection cannot be lost. */
  ids?: TransactionIds;
  /** For the probes at start-up: a trace that only its own transaction sees, and that a rollback removes. */
  mark: {
    set: string;
    /** Gives a row if the trace is there. */
    find: string;
    /** Lets the runner's transactions begin without waiting for other programs. They must not write. */
    takeNoLocks?(runner: QueryRunner): void;
  };
}

/** Names a transaction, so that another connection can ask what became of it. */
export interface TransactionIds {
  /** Begins a transaction, and learns its id in the same round trip. */
  begin(connection: unknown): Promise<string>;
  /** That of the open transaction, unless it has written nothing. */
  current(connection: unknown): Promise<string | undefined>;
  /** Undefined while the transaction is still under way. */
  outcomeOf(connection: unknown, id: string): Promise<CommitOutcome | undefined>;
}
