import { resolve } from 'node:path';
import { DataSource, type DataSourceOptions, type EntitySchema } from 'typeorm';
import { messageOf, PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';
import { poolOptions, watchPostgres } from './outages.js';
import { initializePortably } from './portable-columns.js';
import { sqliteOptions } from './sqlite/drivers.js';
import { isolateSqliteTransactions } from './sqlite/isolation.js';

const POSTGRES_DATE = 1082;
const POSTGRES_TIMESTAMP = 1114;
/** TypeORM 1's default. TypeORM 0.3 would drop such a condition, and so match every row. */
const STRICT_WHERE = { null: 'throw', undefined: 'throw' } as const;

/** What `defineEntity` gives, or a class with TypeORM's `@Entity()`. */
export type Entity = EntitySchema | Class;
export type MappingOptions = Pick<DataSourceOptions, 'namingStrategy' | 'entityPrefix' | 'subscribers'>;
type Place = { databaseUrl: string; root: string };

/** Connects to `DATABASE_URL`. The schema is never synchronized: only migrations change it. */
export async function openDatabase(
  place: Place,
  entities: Entity[] = [],
  mapping?: MappingOptions,
): Promise<DataSource> {
  const dataSource = await connect(place, entities, { ...mapping, invalidWhereValuesBehavior: STRICT_WHERE });
  if (dataSource.options.type === 'postgres') watchPostgres(dataSource);
  else {
    // The driver's default for WAL can lose the last commits in a power cut.
    await dataSource.query('PRAGMA synchronous = FULL');
    await isolateSqliteTransactions(dataSource);
  }
  return dataSource;
}

/** A plain connection, as an app's own `TypeOrmModule.forRoot()` would have. */
export async function connect(
  { databaseUrl, root }: Place,
  entities: Entity[],
  mapping?: MappingOptions & Pick<DataSourceOptions, 'invalidWhereValuesBehavior'>,
): Promise<DataSource> {
  const isSqlite = databaseUrl.startsWith('sqlite:');
  const options = isSqlite ? sqliteOptions(fileOf(databaseUrl, root)) : await postgresOptions(databaseUrl);
  const dataSource = new DataSource({ ...options, ...mapping, entities });
  try {
    await initializePortably(dataSource);
  } catch (cause) {
    const shown = databaseUrl.replace(/\/\/.*@/, '//').replace(/\?.*/, '');
    throw new PurlinError(`Could not open the database ${shown} (DATABASE_URL): ${messageOf(cause)}`, {
      cause,
    });
  }
  return dataSource;
}

function fileOf(url: string, root: string): string {
  const path = url.replace(/^sqlite:(\/\/)?/, '');
  return path === ':memory:' ? path : resolve(root, path);
}

async function postgresOptions(url: string): Promise<DataSourceOptions> {
  const { default: pg } = await import('pg').catch((cause: unknown) => {
    throw new PurlinError('DATABASE_URL names PostgreSQL, but its driver is missing. Run: npm install pg', {
      cause,
    });
  });
  // pg would read a calendar day, and a time without a zone, in the server's zone.
  const types = new pg.TypeOverrides();
  types.setTypeParser(POSTGRES_DATE, (day: string) => day);
  types.setTypeParser(POSTGRES_TIMESTAMP, (time: string) => new Date(`${time}Z`));
  return { type: 'postgres', url, installExtensions: false, extra: { types, ...poolOptions(pg.Client) } };
}
