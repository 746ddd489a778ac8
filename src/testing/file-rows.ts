import { parse } from 'csv-parse/sync';
import { unguard } from '../cells/cell-text.js';

/** The lines of an exported CSV file, or of a workbook's sheets, from the headings on. */
export async function linesIn(bytes: Buffer, delimiter: string): Promise<string[][]> {
  if (bytes.toString('latin1', 0, 2) !== 'PK')
    return parse(bytes, { bom: true, delimiter }).map((cells) => cells.map(unguard));
  const { Workbook } = await import('../xlsx/read/workbook.js');
  const workbook = await Workbook.open(bytes, Infinity);
  const lines: string[][] = [];
  for (const sheet of workbook.sheets) {
    for await (const { number, cells } of workbook.rowsOf(sheet)) {
      const length = lines.at(0)?.length ?? Math.max(...cells.keys()) + 1;
      if (number > 1 || lines.length === 0)
        lines.push(Array.from({ length }, (_cell, column) => cells.get(column)?.text ?? ''));
    }
  }
  return lines;
}
