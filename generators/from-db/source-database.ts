import type { Database } from '../../src/databases/database.js';
import { databaseAt, EXAMPLE_URLS, findDatabaseAt, TITLES } from '../../src/databases/databases.js';
import { urlOfFile } from '../../src/databases/defaults.js';
import type { Introspection, Reader } from '../../src/databases/introspection/introspection.js';
import { messageOf, PurlinError } from '../../src/support/errors.js';

const PATIENCE_MS = 10_000;

export interface SourceDatabase extends Reader {
  database: Database;
  introspection: Introspection;
  /** As `DATABASE_URL` would name it, from any folder. */
  url: string;
  /** The same without its user and password. */
  shown: string;
}

/** Takes a `DATABASE_URL`, or the path of a database's file. */
export async function openSource(given: string): Promise<SourceDatabase> {
  const isKnown = findDatabaseAt(given) !== undefined;
  if (!isKnown && /^[a-z][\w+]+:\/\//i.test(given)) {
    throw new PurlinError(`--from-db reads ${TITLES}. Give a URL like ${EXAMPLE_URLS}.`);
  }
  const url = absoluteUrl(isKnown ? given : urlOfFile(given), process.cwd());
  const database = databaseAt(url);
  const shown = database.capabilities.isShared ? url.replace(/\/\/.*@/, '//').replace(/\?.*/, '') : url;
  const introspection = await database.loadIntrospection();
  try {
    return {
      ...(await introspection.open(url, process.cwd(), PATIENCE_MS)),
      database,
      introspection,
      url,
      shown,
    };
  } catch (cause) {
    throw new PurlinError(`Could not read the database ${shown}: ${messageOf(cause)}`, { cause });
  }
}

/** The same URL, with the path of its file made absolute if it has one. */
export function absoluteUrl(url: string, root: string): string {
  const file = findDatabaseAt(url)?.urlForm.fileOf(url, root);
  return file === undefined ? url : urlOfFile(file);
}
