import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { openDatabase } from '../../src/databases/open-database.js';
import { copyDatabase } from '../../src/databases/sqlite/backups.js';
import { Settings } from '../../src/settings/settings.js';
import { PurlinError } from '../../src/support/errors.js';

/** Gives the path of the copy. */
export async function backUpDatabase(root: string, target?: string): Promise<string> {
  const settings = new Settings(root);
  const [, path] = /^sqlite:(?:\/\/)?(.*)/.exec(settings.databaseUrl) ?? [];
  if (path === undefined) throw new PurlinError('DATABASE_URL names PostgreSQL. Back it up with pg_dump.');
  const file = resolve(root, path);
  // Opening it would create it, and an empty backup is worse than an error.
  if (!existsSync(file)) throw new PurlinError(`There is no database at ${file}. Check DATABASE_URL.`);
  const dataSource = await openDatabase(settings);
  try {
    return await copyDatabase(dataSource, file, target ? resolve(target) : undefined);
  } finally {
    await dataSource.destroy();
  }
}
