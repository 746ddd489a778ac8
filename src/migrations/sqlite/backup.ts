import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { DataSource } from 'typeorm';
import { messageOf, PurlinError } from '../../support/errors.js';
import type { Connection } from '../connection.js';

/**
 * Copies a SQLite file that has tables of the app's into `backups/` beside it, and returns the copy's path.
 * `db` holds the write lock, so the copy has exactly what the migration starts from.
 */
export async function backUp(db: Connection, { options }: DataSource): Promise<string | undefined> {
  if (db.dialect !== 'sqlite') return undefined;
  const [{ file }] = await db.run<{ file: string }>(
    "SELECT file FROM pragma_database_list WHERE name = 'main'",
  );
  const tables = "type = 'table' AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'purlin_*'";
  if (!file || (await db.count('sqlite_master', tables)) === 0) return undefined;

  const { dir, name, ext } = parse(file);
  const folder = join(dir, 'backups');
  const copy = join(folder, `${name}-${new Date().toISOString().replace(/\D/g, '')}${ext}`);
  // A connection of its own, because VACUUM cannot run inside a transaction.
  const reader = new DataSource({
    ...options,
    entities: [],
    subscribers: [],
    migrations: [],
    synchronize: false,
    dropSchema: false,
  });
  let started = false;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(copy, '', { flag: 'wx', mode: statSync(file).mode });
    started = true;
    await (await reader.initialize()).query('VACUUM INTO ?', [copy]);
    return copy;
  } catch (cause) {
    if (started) rmSync(copy);
    throw new PurlinError(`The database could not be backed up into ${folder}: ${messageOf(cause)}`, {
      cause,
    });
  } finally {
    if (reader.isInitialized) await reader.destroy();
  }
}
