import { PurlinError } from '../../support/errors.js';
import { quote } from '../quote.js';
import type { Connection } from '../schema/engine.js';
import { TableText } from './table-text.js';

/** What a table is called while its rows are copied out of it. */
export const OLD_TABLE = 'purlin_old';

export async function readTable(db: Connection, name: string): Promise<TableText> {
  const [found] = await db.run<{ name: string; sql: string }>(
    "SELECT name, sql FROM sqlite_master WHERE name = ? COLLATE NOCASE AND sql LIKE 'CREATE TABLE%'",
    name,
  );
  if (!found) throw new PurlinError(`There is no table ${name}.`);
  return new TableText(found.name, found.sql);
}

/**
 * SQLite alters little in place, so this replaces a table and keeps its rows, indexes, triggers and counter.
 * `sources` has the SQL for the columns that are not copied as they are. Foreign keys must be off.
 */
export async function rebuild(
  db: Connection,
  table: TableText,
  sources = new Map<string, string>(),
): Promise<void> {
  const name = quote(table.name);
  const attached = await db.run<{ sql: string }>(
    `SELECT sql FROM sqlite_master WHERE type IN ('index', 'trigger') AND tbl_name = ? COLLATE NOCASE
       AND sql IS NOT NULL ORDER BY rowid`,
    table.name,
  );

  // In legacy mode the views, triggers and foreign keys that name the table do not follow it.
  await db.run('PRAGMA legacy_alter_table = ON');
  try {
    await db.run(`ALTER TABLE ${name} RENAME TO ${OLD_TABLE}`);
  } finally {
    await db.run('PRAGMA legacy_alter_table = OFF');
  }
  await db.run(table.toString());

  const kept = await storedColumns(db, OLD_TABLE);
  const columns = (await storedColumns(db, table.name)).filter(
    (column) => kept.includes(column) || sources.has(column),
  );
  const hidden = (await hasHiddenRowId(db, table)) ? ['_rowid_'] : [];
  const values = columns.map((column) => sources.get(column) ?? quote(column));
  // OR ABORT overrules an ON CONFLICT clause of the table, which could skip or replace rows.
  await db.run(
    `INSERT OR ABORT INTO ${name} (${[...hidden, ...columns.map(quote)].join(', ')})
     SELECT ${[...hidden, ...values].join(', ')} FROM ${OLD_TABLE}`,
  );

  if (await db.count('sqlite_master', "name = 'sqlite_sequence'")) {
    await db.run('DELETE FROM sqlite_sequence WHERE name = ?', table.name);
    await db.run('UPDATE sqlite_sequence SET name = ? WHERE name = ?', table.name, OLD_TABLE);
  }
  await db.run(`DROP TABLE ${OLD_TABLE}`);
  for (const { sql } of attached) await db.run(sql);
}

/** All but the computed ones. */
async function storedColumns(db: Connection, table: string): Promise<string[]> {
  const rows = await db.run<{ name: string }>(
    'SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 0',
    table,
  );
  return rows.map(({ name }) => name);
}

/** Whether the rows have a number that no column holds, which a full-text index may rely on. */
async function hasHiddenRowId(db: Connection, { name, options }: TableText): Promise<boolean> {
  if (/WITHOUT ROWID/i.test(options)) return false;
  const key = await db.run<{ type: string }>('SELECT type FROM pragma_table_info(?) WHERE pk', name);
  return key.length !== 1 || key[0].type.toUpperCase() !== 'INTEGER';
}
