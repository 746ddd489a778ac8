import { entryOf } from '../support/memo.js';
import { t } from '../support/translate.js';
import type { Layout } from './columns.js';
import type { CsvProblem } from './problem.js';
import type { Row } from './read-table.js';
import { isRowField } from './row-fields.js';

/** What a file says of one record. It takes several lines when it has several owned rows. */
export interface FileRecord {
  lines: Row[];
  /** Its key cell has a word such as "new 1", which only holds its lines together. */
  isNew?: boolean;
  problem?: CsvProblem;
}

/**
 * Lines with one key are one record, wherever they stand. Without a key, neighbours are one record if the owner's
 * cells are the same, or are left blank after the first.
 */
export function fileRecordsOf(rows: readonly Row[], { columns, passedOver, version }: Layout): FileRecord[] {
  if (!columns.some(({ field }) => isRowField(field))) return rows.map((row) => ({ lines: [row] }));
  const own = [...columns, ...passedOver].filter(({ field }) => !isRowField(field));
  const keys = own.filter(({ field }) => field.isKey);
  const mayBeLabel = keys.length === 1 && keys[0].field.generated;
  const records: FileRecord[] = [];
  const known = new Map<string, FileRecord>();
  const continuing: [FileRecord, Row][] = [];
  let repeatsOwners = version !== undefined;
  let last: FileRecord | undefined;

  for (const row of rows) {
    const textsIn = (some: typeof own): string[] => some.map(({ index }) => (row.cells[index] ?? '').trim());
    const hasKey = keys.length > 0 && textsIn(keys).every(Boolean);
    const texts = textsIn(hasKey ? keys : own);
    if (last && own.length > 0 && !texts.some(Boolean)) {
      last.lines.push(row);
      continuing.push([last, row]);
      continue;
    }
    const record = entryOf(known, JSON.stringify([hasKey, texts]), (): FileRecord => {
      records.push({ lines: [], isNew: hasKey && mayBeLabel && isLabel(texts[0]) });
      return records.at(-1)!;
    });
    if (record.lines.length > 0) {
      repeatsOwners = true;
      if (!hasKey && record !== last) record.problem ??= standsApart(row, record.lines[0], mayBeLabel);
    }
    record.lines.push(row);
    last = record;
  }
  // Such a file may have been sorted, which takes a line with blank cells away from its owner.
  for (const [record, { number }] of repeatsOwners ? continuing : []) {
    const message = t(
      'This row does not say which record it belongs to. Repeat the key or the cells of that record.',
    );
    record.problem ??= { row: number, message };
  }
  return records;
}

function isLabel(cell: string): boolean {
  return ['new', t('new')].some((word) => cell.toLowerCase().startsWith(word.toLowerCase()));
}

function standsApart({ number }: Row, first: Row, mayBeLabel: boolean): CsvProblem {
  const values = { row: first.number };
  const message = mayBeLabel
    ? t(
        'Row {row} has the same cells, but is not next to this one. To say which rows make one new record, write "new 1", "new 2" and so on as their keys.',
        values,
      )
    : t(
        'Row {row} has the same cells, but is not next to this one. Put the rows of a new record together.',
        values,
      );
  return { row: number, message };
}
