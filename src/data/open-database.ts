import { resolve } from 'node:path';
import { DataSource, type DataSourceOptions, type EntitySchema } from 'typeorm';
import type { Settings } from '../settings/settings.js';
import { messageOf, PurlinError } from '../support/errors.js';
import { poolOptions, watchPostgres } from './outages.js';
import { isolateSqliteTransactions } from './sqlite-isolation.js';

const POSTGRES_DATE = 1082;

/** Connects to `DATABASE_URL`. The schema is never synchronized: only migrations change it. */
export async function openDatabase(
  { databaseUrl, root }: Pick<Settings, 'databaseUrl' | 'root'>,
  entities: EntitySchema[] = [],
): Promise<DataSource> {
  const isSqlite = databaseUrl.startsWith('sqlite:');
  const options = isSqlite ? sqliteOptions(databaseUrl, root) : await postgresOptions(databaseUrl);
  const dataSource = new DataSource({ ...options, entities });
  // As column.binary() spells bytea.
  dataSource.driver.supportedDataTypes.push('blob');
  try {
    await dataSource.initialize();
  } catch (cause) {
    const shown = databaseUrl.replace(/\/\/.*@/, '//').replace(/\?.*/, '');
    throw new PurlinError(`Could not open the database ${shown} (DATABASE_URL): ${messageOf(cause)}`, {
      cause,
    });
  }
  if (isSqlite) {
    // The driver's default for WAL can lose the last commits in a power cut.
    await dataSource.query('PRAGMA synchronous = FULL');
    await isolateSqliteTransactions(dataSource);
  } else watchPostgres(dataSource);
  return dataSource;
}

function sqliteOptions(url: string, root: string): DataSourceOptions {
  const path = url.replace(/^sqlite:(\/\/)?/, '');
  return {
    type: 'better-sqlite3',
    database: path === ':memory:' ? path : resolve(root, path),
    enableWAL: true,
  };
}

async function postgresOptions(url: string): Promise<DataSourceOptions> {
  const { default: pg } = await import('pg').catch((cause: unknown) => {
    throw new PurlinError('DATABASE_URL names PostgreSQL, but its driver is missing. Run: npm install pg', {
      cause,
    });
  });
  // pg would read a calendar day as midnight in the server's zone.
  const types = new pg.TypeOverrides();
  types.setTypeParser(POSTGRES_DATE, (day: string) => day);
  return { type: 'postgres', url, installExtensions: false, extra: { types, ...poolOptions(pg.Client) } };
}
