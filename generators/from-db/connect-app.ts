import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrationNamesIn } from '../../src/migrations/load-migrations.js';
import { absoluteUrl, type SourceDatabase } from './source-database.js';

const SETTING = /^\s*(?:export\s+)?DATABASE_URL\s*=\s*['"]?(.*?)['"]?\s*$/m;

/** How the app comes to work on the database that was read. */
export interface Connection {
  note?: string;
  /** To run once the files are written. */
  make?(): void;
}

/** Only an app that has had no database so far is pointed at this one. */
export function connectionFor(root: string, { url, shown }: SourceDatabase): Connection {
  const file = join(root, '.env');
  const text = existsSync(file) ? readFileSync(file, 'utf8') : undefined;
  const current = process.env.DATABASE_URL || SETTING.exec(text ?? '')?.[1];
  if (current && absoluteUrl(current, root) === url) return {};

  const isFresh =
    !current && migrationNamesIn(root).length === 0 && !existsSync(join(root, 'data', 'app.db'));
  if (!isFresh || text === undefined || /['\r\n]/.test(url)) {
    return { note: `To work on ${shown}, name it in .env as DATABASE_URL.` };
  }
  return {
    note: `DATABASE_URL in .env now names ${shown}. "npm start" adds Purlin's own tables to it, and alters none of yours.`,
    make: () => appendFileSync(file, `\nDATABASE_URL='${url}'\n`),
  };
}
