import type { ColumnShape } from '../../src/migrations/schema.js';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { readIfExists } from '../app/files.js';

export const TABLE_NOTES = '.purlin/tables.json';
const VERSION = 1;

export type Meaning = Pick<ColumnShape, 'choices' | 'holds'>;

/** What a table's values meant after one migration, for a table whose migrations do not say. */
export interface NotedTable {
  after: string;
  table: string;
  /** The order of a key of several columns. */
  key?: string[];
  columns: Record<string, Meaning>;
}

/**
 * What is known of an app's tables beside its migrations. It is only added to, so deleting a migration that was
 * never applied takes the schema back as well.
 */
export interface TableNotes {
  /** The migrations up to this one may be from before Purlin wrote `choices` and `holds`. */
  since: string;
  meanings: NotedTable[];
  /** Tables without a model that are known not to have been renamed. */
  leftAlone: string[];
}

export function readTableNotes(root: string): TableNotes | undefined {
  const text = readIfExists(root, TABLE_NOTES);
  if (text === undefined) return undefined;
  let stored: TableNotes & { version: unknown };
  try {
    stored = JSON.parse(text) as typeof stored;
    if (stored.version === VERSION && !(Array.isArray(stored.meanings) && Array.isArray(stored.leftAlone)))
      throw new Error('a part is missing');
  } catch (cause) {
    throw new PurlinError(
      `${TABLE_NOTES} is damaged (${messageOf(cause)}). Restore it from version control.`,
      {
        cause,
      },
    );
  }
  const { version, ...notes } = stored;
  if (version === VERSION) return notes;
  throw new PurlinError(
    `${TABLE_NOTES} has format ${version}, and this Purlin reads ${VERSION}. Update Purlin.`,
  );
}

export function tableNotesText(notes: TableNotes): string {
  return `${JSON.stringify({ version: VERSION, ...notes }, null, 2)}\n`;
}
