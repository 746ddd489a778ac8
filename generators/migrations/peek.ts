import { databaseAt } from '../../src/databases/databases.js';
import { quote } from '../../src/databases/quote.js';
import { Settings } from '../../src/settings/settings.js';

const PATIENCE_MS = 2000;

/** Whether the app's database has such rows. */
export async function hasRows(root: string, table: string, nullColumn?: string): Promise<boolean> {
  const where = nullColumn === undefined ? '' : ` WHERE ${quote(nullColumn)} IS NULL`;
  return (await peek(root, `SELECT 1 FROM ${quote(table)}${where} LIMIT 1`)).length > 0;
}

/** The different values of a column, as text. */
export async function valuesIn(root: string, table: string, column: string): Promise<string[]> {
  const sql = `SELECT DISTINCT ${quote(column)} AS value FROM ${quote(table)} WHERE ${quote(column)} IS NOT NULL LIMIT 1000`;
  return (await peek<{ value: unknown }>(root, sql)).map(({ value }) => String(value));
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
