import { quote } from '../databases/quote.js';
import { shapeOf } from '../databases/schema/column-sql.js';
import type { Connection, Engine } from '../databases/schema/engine.js';
import { freeIndexName } from './indexes.js';

/*
 * Lists sort text without regard to case, which a plain index cannot serve. So an indexed text column
 * gets a second index, in that order. It comes and goes with the first, and is known by its name's ending.
 */
const ENDING = '_az';

export async function addOrderIndex(
  db: Connection,
  engine: Engine,
  table: string,
  column: string,
): Promise<void> {
  const stored = (await engine.columnsOf(table)).find(({ name }) => name === column);
  if (!stored || shapeOf(stored.declared).type !== 'text' || !/char|text/i.test(stored.declared)) return;
  await dropOrderIndex(db, engine, table, column);
  const [[order]] = db.database.dialect.sortText(quote(column), 'ASC');
  await db.run(
    `CREATE INDEX ${quote(await freeIndexName(db, table, [column], ENDING))} ON ${quote(table)} (${order})`,
  );
}

/** Whether there was one. */
export async function dropOrderIndex(
  db: Connection,
  engine: Engine,
  table: string,
  column: string,
): Promise<boolean> {
  const indexes = await engine.indexesOver(table, column);
  const found = indexes.find((name) => new RegExp(`_[\\da-f]{8}${ENDING}$`).test(name));
  if (found) await db.run(`DROP INDEX ${quote(found)}`);
  return found !== undefined;
}

/*
 * A plain index over the columns of a unique rule would add nothing. So it is made in the order that lists sort its
 * last column by, and serves the list of one group, such as a tenant.
 */
const GROUP_ENDING = '_gz';

export async function addGroupOrderIndex(db: Connection, table: string, columns: string[]): Promise<void> {
  const quoted = columns.map(quote);
  const [[order]] = db.database.dialect.sortText(quoted[quoted.length - 1], 'ASC');
  const name = quote(await freeIndexName(db, table, columns, GROUP_ENDING));
  await db.run(`CREATE INDEX ${name} ON ${quote(table)} (${quoted.with(-1, order).join(', ')})`);
}

/** Whether there was one. */
export async function dropGroupOrderIndex(
  db: Connection,
  engine: Engine,
  table: string,
  columns: string[],
): Promise<boolean> {
  const over: string[][] = [];
  for (const column of columns) over.push(await engine.indexesOver(table, column));
  const found = over[0].find(
    (name) => name.endsWith(GROUP_ENDING) && over.every((names) => names.includes(name)),
  );
  if (found) await db.run(`DROP INDEX ${quote(found)}`);
  return found !== undefined;
}
