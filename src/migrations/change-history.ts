import type { Change } from '../history/changes.js';
import { joinKey, splitKey } from '../model/key-text.js';
import type { MigrationConnection } from './connection.js';
import type { HistoryChange, Replacement } from './schema.js';

const BATCH = 400;

interface Entry {
  id: number | string;
  record_key: string;
  changes: string;
}

/** Brings the history of a table's records up to a change of their model. Gives the number of entries that it rewrote. */
export async function changeHistory(
  db: MigrationConnection,
  table: string,
  keyLength: number,
  change: HistoryChange,
): Promise<number> {
  let rewritten = 0;
  for await (const entry of entriesOf(db, table)) {
    const key = 'keyPart' in change ? changedKey(entry.record_key, keyLength, change) : entry.record_key;
    const changes = 'field' in change ? changedText(entry.changes, change) : entry.changes;
    if (key === entry.record_key && changes === entry.changes) continue;
    await db.runNamed('UPDATE purlin_history SET record_key = :key, changes = :changes WHERE id = :id', {
      id: entry.id,
      key,
      changes,
    });
    rewritten++;
  }
  return rewritten;
}

async function* entriesOf(db: MigrationConnection, table: string): AsyncGenerator<Entry> {
  for (let after: Entry['id'] | undefined = 0; after !== undefined;) {
    const { rows }: { rows: Entry[] } = await db.runNamed<Entry>(
      `SELECT id, record_key, changes FROM purlin_history WHERE table_name = :table AND id > :after ORDER BY id LIMIT ${BATCH}`,
      { table, after },
    );
    yield* rows;
    after = rows.at(-1)?.id;
  }
}

function changedKey(
  key: string,
  length: number,
  change: Extract<HistoryChange, { keyPart: number }>,
): string {
  const parts = splitKey(key, length);
  return String(
    joinKey(parts.map((part, place) => (place === change.keyPart ? replaced(part, change.replace) : part))),
  );
}

function changedText(
  text: string,
  { field, renameTo, replace }: Extract<HistoryChange, { field: string }>,
): string {
  const stored = JSON.parse(text) as { changes: Change[] };
  const visit = (changes: Change[], prefix: string): void => {
    for (const change of changes) {
      const path = prefix + change.field;
      for (const row of change.rows ?? []) visit(row.changes, `${path}.`);
      if (path !== field) continue;
      if (renameTo !== undefined) change.field = renameTo.slice(prefix.length);
      if (!replace || (change.kind !== 'choice' && change.kind !== 'choices')) continue;
      [change.from, change.to] = [change.from, change.to].map((value) =>
        Array.isArray(value) ? value.map((item) => replaced(item, replace)) : replaced(value, replace),
      );
    }
  };
  visit(stored.changes, '');
  return JSON.stringify(stored);
}

function replaced(value: unknown, replace: Replacement[]): unknown {
  if (value === undefined) return value;
  return replace.find(([old]) => String(old) === String(value))?.[1] ?? value;
}
