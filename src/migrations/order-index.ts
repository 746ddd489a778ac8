import { databases } from '../databases/databases.js';
import { quote, shapeOf } from './column-sql.js';
import type { Connection } from './connection.js';
import type { Engine } from './engine.js';
import { freeIndexName } from './indexes.js';

/*
 * Lists sort text without regard to case, which a plain index cannot serve. So an indexed text column
 * gets a second index, in that order. It comes and goes with the first, and is known by its name's ending.
 */
const ENDING = '_az';

const FIND = {
  sqlite: `SELECT list.name FROM pragma_index_list(?) list, pragma_index_info(list.name) info WHERE info.name = ?`,
  postgres: `SELECT relname AS name FROM pg_depend
    JOIN pg_class ON pg_class.oid = objid AND classid = 'pg_class'::regclass AND relkind = 'i'
    JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
    WHERE refobjid = quote_ident($1)::regclass AND attname = $2`,
};

export async function addOrderIndex(
  db: Connection,
  engine: Engine,
  table: string,
  column: string,
): Promise<void> {
  const stored = (await engine.columnsOf(table)).find(({ name }) => name === column);
  if (!stored || shapeOf(stored.declared).type !== 'text' || !/char|text/i.test(stored.declared)) return;
  await dropOrderIndex(db, table, column);
  const [[order]] = databases[db.dialect].dialect.sortText(quote(column), 'ASC');
  await db.run(
    `CREATE INDEX ${quote(await freeIndexName(engine, table, [column], ENDING))} ON ${quote(table)} (${order})`,
  );
}

/** Whether there was one. */
export async function dropOrderIndex(db: Connection, table: string, column: string): Promise<boolean> {
  const indexes = await db.run<{ name: string }>(FIND[db.dialect], table, column);
  const found = indexes.find(({ name }) => new RegExp(`_[\\da-f]{8}${ENDING}$`).test(name));
  if (found) await db.run(`DROP INDEX ${quote(found.name)}`);
  return found !== undefined;
}
