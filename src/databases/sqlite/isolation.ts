import { ServiceUnavailableException } from '@nestjs/common';
import type BetterSqlite3 from 'better-sqlite3';
import type { DataSource, QueryRunner } from 'typeorm';
import { Attached } from '../../support/attached.js';
import { Mutex, type Release } from '../../support/mutex.js';
import { t } from '../../support/translate.js';
import { DirectReads } from './direct-reads.js';
import { connectAgain } from './drivers.js';

/** The parts of TypeORM's SQLite drivers that its types keep protected. */
interface SqliteDriver {
  createQueryRunner(): QueryRunner;
}

type Query = (sql: string, parameters?: unknown[], structured?: boolean) => Promise<unknown>;

const WRITE_WAIT = {
  ms: 15_000,
  error: (): Error =>
    new ServiceUnavailableException(t('The database is busy. Try again in a moment.'), {
      cause: new Error(
        'A write waited 15 seconds for another transaction to end. If it was made inside dataSource.transaction(), ' +
          "use that transaction's manager, or UnitOfWork.run(), which every repository joins.",
      ),
    }),
};

const committedReads = new WeakMap<DataSource, () => DirectReads | undefined>();
const readsInTurn = new Attached<QueryRunner, () => DirectReads | undefined>();

/** The quick way to read what `runner` would see, or with none, what is committed; if there is one just now. */
export function directReadsOf(dataSource: DataSource, runner?: QueryRunner): DirectReads | undefined {
  return (runner ? readsInTurn.get(runner) : committedReads.get(dataSource))?.();
}

/**
 * TypeORM gives all callers one SQLite connection, so one request's rollback undoes another's writes.
 * Here each caller gets its own query runner: writes and transactions take turns on that connection,
 * and other reads use a second one, which sees only what is committed and never waits.
 */
export async function isolateSqliteTransactions(dataSource: DataSource): Promise<void> {
  const driver = dataSource.driver as unknown as SqliteDriver;
  const writer = driver.createQueryRunner();
  const Runner = writer.constructor as new (driver: SqliteDriver) => QueryRunner;
  const turns = new Mutex();
  const write = writer.query.bind(writer) as Query;
  const reader =
    dataSource.options.database === ':memory:' ? undefined : await openReader(dataSource, new Runner(driver));
  const writerReads = directly(dataSource, await writer.connect());
  // A commit empties the page cache of every connection but the writer's.
  committedReads.set(dataSource, () => (turns.isIdle ? writerReads : reader?.reads));

  driver.createQueryRunner = () => {
    const runner = new Runner(driver);
    let endTurn: Release | undefined;

    const query: Query = async (sql, ...rest) => {
      if (!endTurn && reader && /^\s*SELECT\b/i.test(sql)) return reader.query(sql, ...rest);
      const begins = !endTurn && /^\s*BEGIN\b/i.test(sql);
      const release = endTurn ?? (await turns.acquire(WRITE_WAIT));
      // A failed COMMIT leaves the transaction open; a failed ROLLBACK means that there is none.
      let open = endTurn !== undefined && !/^\s*ROLLBACK\b(?!.*\bTO\b)/i.test(sql);
      try {
        // IMMEDIATE, because a deferred transaction fails at once when another process has written.
        const result = await write(begins ? 'BEGIN IMMEDIATE' : sql, ...rest);
        open = begins || (open && !/^\s*(COMMIT|END)\b/i.test(sql));
        return result;
      } finally {
        endTurn = open ? release : undefined;
        if (!open) release();
      }
    };

    // One at a time: a statement sent while a ROLLBACK is under way must not count on the turn that it ends.
    const statements = new Mutex();
    const queryInOrder: Query = (...args) => statements.run(() => query(...args));
    runner.query = queryInOrder as QueryRunner['query'];
    readsInTurn.set(runner, () => (endTurn && statements.isIdle ? writerReads : undefined));
    runner.release = () =>
      statements.run(async () => {
        if (endTurn) await query('ROLLBACK');
      });
    return runner;
  };
}

async function openReader(
  dataSource: DataSource,
  runner: QueryRunner,
): Promise<{ query: Query; reads?: DirectReads }> {
  const { driver } = dataSource;
  const connection = await connectAgain(dataSource);
  const disconnect = driver.disconnect.bind(driver);
  driver.disconnect = async () => {
    await connection.close();
    await disconnect();
  };
  runner.connect = () => Promise.resolve(connection.native);
  return { query: runner.query.bind(runner) as Query, reads: directly(dataSource, connection.native) };
}

function directly(dataSource: DataSource, connection: unknown): DirectReads | undefined {
  if (dataSource.options.type !== 'better-sqlite3') return undefined;
  return new DirectReads(dataSource, connection as BetterSqlite3.Database);
}
