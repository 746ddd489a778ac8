import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PurlinError } from '../support/errors.js';
import type { Migration } from './schema.js';

/** The names of an app's migrations, oldest first. The source decides, since dist/ may hold deleted ones. */
export function migrationNamesIn(root: string): string[] {
  const folder = [join(root, 'migrations'), join(root, 'dist', 'migrations')].find((path) =>
    existsSync(path),
  );
  const files = folder ? readdirSync(folder).filter((file) => /^\d.*(?<!\.d)\.[jt]s$/.test(file)) : [];
  return files.map((file) => file.slice(0, -'.ts'.length)).sort();
}

/** `source` is for a test runner, which compiles TypeScript as it loads it. */
export async function loadMigrations(root: string, from: 'source' | 'build'): Promise<Migration[]> {
  const migrations: Migration[] = [];
  for (const name of migrationNamesIn(root)) {
    const file =
      from === 'source' ? join('migrations', `${name}.ts`) : join('dist', 'migrations', `${name}.js`);
    const { up, down } = (await import(pathToFileURL(join(root, file)).href)) as Partial<Migration>;
    if (typeof up !== 'function')
      throw new PurlinError(`migrations/${name}.ts must export a function up(schema).`);
    migrations.push({ name, up, down });
  }
  return migrations;
}
