import type { DataSource, QueryRunner } from 'typeorm';
import type { Probes } from '../patches.js';
import { fileOf } from './drivers.js';
import { takesNoLocks, transactions } from './transactions.js';

const { mark } = transactions;
/** Being no SELECT, it is answered by the connection that writes. */
const FIND_ON_WRITER = 'PRAGMA temp.table_info(purlin_probe)';

/** Each opens a transaction that touches only a temporary table, and looks at it from outside. */
export function probesOfTurns(dataSource: DataSource): Probes {
  const isEmpty = async (rows: Promise<unknown[]>): Promise<boolean> => (await rows).length === 0;
  const whileMarked = (check: (runner: QueryRunner) => Promise<boolean>) => async (): Promise<boolean> => {
    const runner = dataSource.createQueryRunner();
    takesNoLocks.set(runner, true);
    await runner.query('BEGIN');
    let holds = false;
    try {
      await runner.query(mark.set);
      return (holds = await check(runner));
    } finally {
      if (!holds) await runner.query('ROLLBACK').catch(() => undefined);
      await runner.release();
    }
  };

  return {
    ownRunners: () => dataSource.createQueryRunner() !== dataSource.createQueryRunner(),
    takeTurns: whileMarked(async (runner) => {
      const outside = isEmpty(dataSource.query(FIND_ON_WRITER));
      // Time enough for it to run, if nothing holds it back.
      await runner.query(mark.find);
      await runner.query('ROLLBACK');
      return outside;
    }),
    endTurn: whileMarked((runner) => runner.release().then(() => isEmpty(runner.query(FIND_ON_WRITER)))),
    ...(fileOf(dataSource) && { readCommitted: whileMarked(() => isEmpty(dataSource.query(mark.find))) }),
  };
}
