import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import { addToEnvFile, readEnvFile } from '../../src/settings/env-file.js';
import { absoluteUrl, type SourceDatabase } from './source-database.js';

/** How the app comes to work on the database that was read. */
export interface Connection {
  note?: string;
  /** To run once the files are written. */
  make?(): void;
}

/** Only an app that has had no database so far is pointed at this one. */
export function connectionFor(root: string, { url, shown }: SourceDatabase): Connection {
  const current = process.env.DATABASE_URL || readEnvFile(root).DATABASE_URL;
  if (current && absoluteUrl(current, root) === url) return {};

  const isFresh =
    !current && migrationNamesIn(root).length === 0 && !existsSync(join(root, 'data', 'app.db'));
  if (!isFresh || !existsSync(join(root, '.env')) || /['\r\n]/.test(url)) {
    return { note: `To work on ${shown}, name it in .env as DATABASE_URL.` };
  }
  return {
    note: `DATABASE_URL in .env now names ${shown}. "npm start" adds Purlin's own tables to it, and alters none of yours.`,
    make: () => addToEnvFile(root, 'DATABASE_URL', url),
  };
}
