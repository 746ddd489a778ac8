import { resolve } from 'node:path';
import { openSqliteFile } from '../../src/databases/sqlite/drivers.js';
import type { DialectName } from '../../src/migrations/schema.js';
import { messageOf, PurlinError } from '../../src/support/errors.js';

const PATIENCE_MS = 10_000;

/** A connection that can only read. */
export interface SourceDatabase {
  dialect: DialectName;
  /** As `DATABASE_URL` would name it, from any folder. */
  url: string;
  /** The same without its user and password. */
  shown: string;
  query<Row>(sql: string, ...parameters: unknown[]): Promise<Row[]>;
  close(): Promise<void>;
}

/** Takes a `DATABASE_URL`, or the path of a SQLite file. */
export async function openSource(given: string): Promise<SourceDatabase> {
  const isPostgres = /^postgres(ql)?:\/\//.test(given);
  if (!isPostgres && /^(?!sqlite:)[a-z][\w+]+:\/\//i.test(given)) {
    throw new PurlinError(
      '--from-db reads SQLite and PostgreSQL. Give sqlite:<file> or postgres://user@host/name.',
    );
  }
  const file = resolve(given.replace(/^sqlite:(\/\/)?/, ''));
  const shown = isPostgres ? given.replace(/\/\/.*@/, '//').replace(/\?.*/, '') : `sqlite:${file}`;
  try {
    return await (isPostgres ? openPostgres(given, shown) : openSqlite(file, shown));
  } catch (cause) {
    if (cause instanceof PurlinError) throw cause;
    throw new PurlinError(`Could not read the database ${shown}: ${messageOf(cause)}`, { cause });
  }
}

async function openSqlite(file: string, url: string): Promise<SourceDatabase> {
  const database = await openSqliteFile(file, { readonly: true, timeout: PATIENCE_MS });
  // Opening reads nothing, so a file that is no database would pass.
  await database.all('PRAGMA schema_version');
  return {
    dialect: 'sqlite',
    url,
    shown: url,
    query: async <Row>(sql: string, ...parameters: unknown[]) =>
      (await database.all(sql, parameters)) as Row[],
    close: () => database.close(),
  };
}

async function openPostgres(url: string, shown: string): Promise<SourceDatabase> {
  const { default: pg } = await import('pg').catch((cause: unknown) => {
    throw new PurlinError('The driver for PostgreSQL is missing. Run: npm install pg', { cause });
  });
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: PATIENCE_MS });
  await client.connect();
  await client.query('SET default_transaction_read_only = on');
  return {
    dialect: 'postgres',
    url,
    shown,
    query: async <Row>(sql: string, ...parameters: unknown[]) =>
      (await client.query(sql, parameters)).rows as Row[],
    close: () => client.end(),
  };
}
