import { databaseAt } from '../../src/databases/databases.js';
import { quote } from '../../src/databases/quote.js';
import { Settings } from '../../src/settings/settings.js';

const PATIENCE_MS = 2000;

/** Whether the app's database has such rows. */
export async function hasRows(root: string, table: string, nullColumn?: string): Promise<boolean> {
  const where = nullColumn === undefined ? '' : ` WHERE ${quote(nullColumn)} IS NULL`;
  return (await peek(root, `SELECT 1 FROM ${quote(table)}${where} LIMIT 1`)).length > 0;
}

/** Planning needs no database, so one that is out of reach has no rows. */
async function peek<Row>(root: string, sql: string): Promise<Row[]> {
  try {
    const { databaseUrl } = new Settings(root);
    const introspection = await databaseAt(databaseUrl).loadIntrospection();
    return await introspection.peek<Row>(databaseUrl, root, PATIENCE_MS, sql);
  } catch {
    return [];
  }
}
