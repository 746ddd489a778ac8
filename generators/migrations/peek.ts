import { quote } from '../../src/databases/quote.js';
import { resolve } from 'node:path';
import { openSqliteFile } from '../../src/databases/sqlite/drivers.js';
import { Settings } from '../../src/settings/settings.js';

const PATIENCE_MS = 2000;

/** Whether the app's database has such rows. Planning needs no database, so one that is out of reach has none. */
export async function hasRows(root: string, table: string, nullColumn?: string): Promise<boolean> {
  const where = nullColumn === undefined ? '' : ` WHERE ${quote(nullColumn)} IS NULL`;
  const sql = `SELECT 1 FROM ${quote(table)}${where} LIMIT 1`;
  try {
    const { databaseUrl } = new Settings(root);
    const file = /^sqlite:(?:\/\/)?(.*)/.exec(databaseUrl)?.[1];
    return await (file ? askSqlite(resolve(root, file), sql) : askPostgres(databaseUrl, sql));
  } catch {
    return false;
  }
}

async function askSqlite(file: string, sql: string): Promise<boolean> {
  // A read-only connection would leave the -wal and -shm files behind.
  const database = await openSqliteFile(file, { timeout: PATIENCE_MS });
  return (await database.all(sql).finally(() => database.close())).length > 0;
}

async function askPostgres(connectionString: string, sql: string): Promise<boolean> {
  const { default: pg } = await import('pg');
  const client = new pg.Client({
    connectionString,
    connectionTimeoutMillis: PATIENCE_MS,
    query_timeout: PATIENCE_MS,
  });
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows.length > 0;
}
