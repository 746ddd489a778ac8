import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import type { TableColumn, TableRow } from '../../cells/table-column.js';
import type { Locale } from '../../locale/locale.js';
import { columnName, SHEET_ROWS } from '../cell-names.js';
import { packageParts, ROOT_RELATIONSHIPS, sheetPath } from './package-parts.js';
import { SheetXml } from './sheet.js';
import { stylesXml } from './styles.js';

/** With a fixed time, the same rows give the same bytes. */
const ENTRY = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compressionLevel: 4 };

export interface WorkbookLayout {
  title: string;
  columns: readonly TableColumn[];
  /** With the headings. Further rows go on in another sheet. */
  rowsPerSheet?: number;
}

/**
 * A workbook's bytes, with one batch of rows in memory at a time.
 * The parts that name its sheets come last, so no program opens or repairs one that was cut short.
 */
export async function* workbookChunks(
  layout: WorkbookLayout,
  batches: AsyncIterator<readonly TableRow[]>,
  locale: Locale,
): AsyncGenerator<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const stop = new AbortController();
  fill(zip, layout, batches, locale, stop.signal).catch((error: Error) => output.destroy(error));
  try {
    yield* output;
  } finally {
    stop.abort();
  }
}

async function fill(
  zip: ZipFile,
  { title, columns, rowsPerSheet = SHEET_ROWS }: WorkbookLayout,
  batches: AsyncIterator<readonly TableRow[]>,
  locale: Locale,
  signal: AbortSignal,
): Promise<void> {
  const nextBatch = async (): Promise<readonly TableRow[] | undefined> => (await batches.next()).value;
  let batch = await nextBatch();
  const xml = new SheetXml(columns, batch ?? [], locale);
  const ranges: string[] = [];

  async function* sheet(): AsyncGenerator<string> {
    yield xml.start();
    let last = 1;
    while (batch && last < rowsPerSheet) {
      const rows = batch.slice(0, rowsPerSheet - last);
      yield rows.map((row) => xml.row(++last, row)).join('');
      batch = rows.length < batch.length ? batch.slice(rows.length) : await nextBatch();
    }
    ranges.push(xml.rangeTo(last));
    yield xml.end(last);
  }

  zip.addBuffer(Buffer.from(ROOT_RELATIONSHIPS), '_rels/.rels', ENTRY);
  zip.addBuffer(Buffer.from(stylesXml(columns, locale)), 'xl/styles.xml', ENTRY);
  do {
    const content = Readable.from(sheet(), { objectMode: false, signal });
    zip.addReadStream(content, `xl/${sheetPath(ranges.length)}`, ENTRY);
    await finished(content);
  } while (batch);
  const printed = `$A:$${columnName(columns.findLastIndex(({ isMuted }) => !isMuted))}`;
  for (const [path, content] of Object.entries(packageParts(title, ranges, printed)))
    zip.addBuffer(Buffer.from(content), path, ENTRY);
  zip.end();
}
