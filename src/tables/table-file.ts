import { AsyncResource } from 'node:async_hooks';
import { finished, Readable } from 'node:stream';
import type { TableColumn, TableRow } from '../cells/table-column.js';
import type { ActionContext } from '../context/action-context.js';
import { reportError } from '../errors/error-log.js';
import { Locale } from '../locale/locale.js';
import { file, type FileResult } from '../results/file-result.js';
import { inBackground } from '../support/background.js';
import { csvChunks } from './csv-chunks.js';

const ROWS_PER_BATCH = 200;

export const TABLE_TYPES = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

export type TableFormat = keyof typeof TABLE_TYPES;

/** By the ending of its path. */
export function formatAskedBy({ path }: { path: string }): TableFormat {
  return /\.csv\/?$/i.test(path) ? 'csv' : 'xlsx';
}

export interface OutputTable {
  /** What the browser saves it as, before the extension. */
  name: string;
  /** The name of a workbook's sheet. */
  title: string;
  columns: readonly TableColumn[];
  rows: Iterable<TableRow> | AsyncIterable<TableRow>;
}

/**
 * A table as a download. Rows are asked for as fast as the client takes them, and no longer once it has gone.
 * A failure in the first rows gets an error page, and a later one cuts the connection.
 */
export async function tableFile(
  context: ActionContext,
  format: TableFormat,
  { name, title, columns, rows }: OutputTable,
  fileName = `${name}.${format}`,
): Promise<FileResult> {
  const locale = context.get(Locale);
  const source = batchesOf(rows);
  // A stream asks for more from its socket's events, where no request, and so no scope, would be current.
  const next = AsyncResource.bind(() => source.next());
  const first = await next();
  finished(context.response, () =>
    inBackground(source.return().catch((error: unknown) => reportError(context.state, error))),
  );
  async function* batches(): AsyncGenerator<TableRow[]> {
    for (let batch = first; !batch.done; batch = await next()) yield batch.value;
  }

  const chunks =
    format === 'csv'
      ? csvChunks(columns, batches(), locale)
      : (await import('../xlsx/write/workbook.js')).workbookChunks({ title, columns }, batches(), locale);
  return file(Readable.from(chunks, { objectMode: false }), { name: fileName, type: TABLE_TYPES[format] });
}

async function* batchesOf(rows: OutputTable['rows']): AsyncGenerator<TableRow[], void> {
  let batch: TableRow[] = [];
  for await (const row of rows) {
    if (batch.push(row) < ROWS_PER_BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
