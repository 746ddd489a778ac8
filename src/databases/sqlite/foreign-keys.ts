import { setTimeout } from 'node:timers/promises';
import { messageOf, PurlinError } from '../../support/errors.js';
import type { Connection } from '../schema/engine.js';
import { BEGIN_AT_ONCE } from './transactions.js';

const PAUSE_MS = 25;
const LONGEST_WAIT_MS = 10 * 60_000;

/** Begins with foreign keys off, so that replacing a table does not cascade to its children. */
export async function beginWithoutForeignKeys(db: Connection): Promise<void> {
  const deadline = Date.now() + LONGEST_WAIT_MS;
  while (!(await tryToBegin(db))) {
    if (Date.now() > deadline) {
      throw new PurlinError(
        'Another process has been writing to the database for 10 minutes. Stop it, then try again.',
      );
    }
    await setTimeout(PAUSE_MS);
  }
}

async function tryToBegin(db: Connection): Promise<boolean> {
  // Inside a transaction this pragma would be ignored.
  await db.run('PRAGMA foreign_keys = OFF');
  try {
    // Other writes of this process must not run while they are off.
    await db.run(BEGIN_AT_ONCE);
  } catch (error) {
    if (!/database is locked/.test(messageOf(error))) throw error;
    await db.run('PRAGMA foreign_keys = ON');
    return false;
  }
  // Another migrator that shares the connection may have turned them on again.
  const [{ foreign_keys: enforced }] = await db.run<{ foreign_keys: number }>('PRAGMA foreign_keys');
  if (enforced) await db.run('ROLLBACK');
  return !enforced;
}

/** What is wrong with the foreign keys, with the number of rows for each. An adopted database may start with some. */
export async function brokenReferences(db: Connection): Promise<Map<string, number>> {
  const broken = new Map<string, number>();
  for (const { name } of await db.run<{ name: string }>(
    "SELECT name FROM sqlite_master WHERE type = 'table'",
  )) {
    try {
      const found = await db.run<{ parent: string; total: number }>(
        'SELECT parent, COUNT(*) AS total FROM pragma_foreign_key_check(?) GROUP BY parent',
        name,
      );
      for (const { parent, total } of found)
        broken.set(`Rows of ${name} would refer to missing rows of ${parent}.`, total);
    } catch (error) {
      if (!/foreign key mismatch/.test(messageOf(error))) throw error;
      broken.set(`A foreign key of ${name} would refer to columns that are missing or not unique.`, 1);
    }
  }
  return broken;
}

/** Compares totals, because a table may have been renamed. */
export function refuseMoreBroken(before: Map<string, number>, after: Map<string, number>): void {
  const total = (broken: Map<string, number>): number =>
    [...broken.values()].reduce((sum, rows) => sum + rows, 0);
  if (total(after) <= total(before)) return;
  const grown = [...after].filter(([problem, rows]) => rows > (before.get(problem) ?? 0));
  throw new PurlinError(grown.map(([problem]) => problem).join(' '));
}
