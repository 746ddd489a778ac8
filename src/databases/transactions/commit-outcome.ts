import { setTimeout } from 'node:timers/promises';
import type { DataSource } from 'typeorm';
import { databaseOf } from '../databases.js';
import type { CommitOutcome } from './control.js';

const ASK_MS = 2000;
const PAUSE_MS = 50;

/** Asks, on another connection, what became of a transaction whose COMMIT got no answer. */
export async function outcomeOf(dataSource: DataSource, id: string | undefined): Promise<CommitOutcome> {
  const { ids } = databaseOf(dataSource).transactions;
  if (!ids || id === undefined) return 'unknown';
  let isLate = false;

  const ask = async (): Promise<CommitOutcome | undefined> => {
    // The driver's runner, as the data source would give that of a unit of work.
    const runner = dataSource.driver.createQueryRunner('master');
    try {
      return await ids.outcomeOf(await runner.connect(), id);
    } finally {
      await runner.release();
    }
  };
  // The pool may hold more broken connections, and the server may still be committing.
  const keepAsking = async (): Promise<CommitOutcome> => {
    while (!isLate) {
      const outcome = await ask().catch(() => undefined);
      if (outcome) return outcome;
      await setTimeout(PAUSE_MS);
    }
    return 'unknown';
  };
  const outcome = await Promise.race([keepAsking(), setTimeout(ASK_MS, 'unknown' as const, { ref: false })]);
  isLate = true;
  return outcome;
}
