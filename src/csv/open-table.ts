import { decode } from './decode.js';
import { readTable, type Table, type TableOptions } from './read-table.js';

/** How a zip file starts, and Microsoft's older compound file. */
const WORKBOOKS = ['504b0304', 'd0cf11e0'];

export interface OpenOptions extends TableOptions {
  localeTag: string;
  /** Of a CSV file, where the user has chosen one. */
  encoding?: string;
  /** Of a workbook, where the user has chosen one. */
  sheet?: string;
  mostUnpackedBytes: number;
}

/** The table in a CSV file or a workbook, which is known by its content and not by its name. */
export async function openTable(bytes: Buffer, options: OpenOptions): Promise<Table> {
  if (!WORKBOOKS.includes(bytes.toString('hex', 0, 4)))
    return readTable(decode(bytes, options.localeTag, options.encoding), options);
  const { readWorkbook } = await import('./workbook-table.js');
  return readWorkbook(bytes, options);
}
