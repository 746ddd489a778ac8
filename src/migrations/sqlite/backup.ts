import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { DataSource } from 'typeorm';
import { messageOf, PurlinError } from '../../support/errors.js';
import type { Connection } from '../connection.js';

/**
 * Copies a SQLite file that has tables of the app's into `backups/` beside it, and returns the copy's path.
 * `db` holds the write lock, so the copy has exactly what the migration starts from.
 */
export async function backUp(db: Connection, dataSource: DataSource): Promise<string | undefined> {
  if (db.dialect !== 'sqlite') return undefined;
  const [{ file }] = await db.run<{ file: string }>(
    "SELECT file FROM pragma_database_list WHERE name = 'main'",
  );
  const tables = "type = 'table' AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'purlin_*'";
  if (!file || (await db.count('sqlite_master', tables)) === 0) return undefined;

  return copyDatabase(dataSource, file);
}

/** The copy is of one moment, whoever writes meanwhile, and gets its name only once it is whole. */
export async function copyDatabase({ options }: DataSource, file: string, target?: string): Promise<string> {
  const { dir, name, ext } = parse(file);
  const copy = target ?? join(dir, 'backups', `${name}-${new Date().toISOString().replace(/\D/g, '')}${ext}`);
  if (existsSync(copy)) throw new PurlinError(`${copy} exists already. Name a new file for the backup.`);
  const [folder, part] = [dirname(copy), `${copy}.${process.pid}.part`];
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
    writeFileSync(part, '', { flag: 'wx', mode: statSync(file).mode });
    started = true;
    await (await reader.initialize()).query('VACUUM INTO ?', [part]);
    renameSync(part, copy);
    return copy;
  } catch (cause) {
    if (started) rmSync(part);
    throw new PurlinError(`The database could not be backed up into ${folder}: ${messageOf(cause)}`, {
      cause,
    });
  } finally {
    if (reader.isInitialized) await reader.destroy();
  }
}
