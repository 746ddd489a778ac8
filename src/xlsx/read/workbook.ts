import { posix } from 'node:path';
import { t } from '../../support/translate.js';
import { Archive, locked } from './archive.js';
import { readFormats } from './formats.js';
import { mergeFiller, readMerges, type Merges } from './merged-cells.js';
import { SheetReader, type CellContext, type SheetRow } from './sheet-reader.js';
import { MOST_CELLS, readSharedStrings } from './strings.js';
import { damaged, notXlsx, tooMuchData, WorkbookError } from './workbook-error.js';
import { decoded, isTrue, parse, parseInSteps, unescaped } from './xml.js';

const MOST_RELATIONSHIPS = 10_000;

export interface Sheet {
  name: string;
  isHidden: boolean;
  path: string;
}

/** An .xlsx file. Whatever is wrong with one is a `WorkbookError`. */
export class Workbook {
  private readonly merges = new Map<Sheet, Merges>();

  /** `mostBytes` bounds what it unpacks to, and also the text that a sheet's cells add up to. */
  static async open(bytes: Buffer, mostBytes: number): Promise<Workbook> {
    // Both an old workbook and an encrypted new one are kept in Microsoft's compound format.
    if (bytes[0] === 0xd0)
      throw bytes.includes('EncryptedPackage', 0, 'utf16le') ? locked() : notXlsx('.xls');
    const archive = await Archive.open(bytes, mostBytes);
    const main = (await relationshipsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path;
    if (main?.endsWith('.bin')) throw notXlsx('.xlsb');
    if (!main) throw archive.has('content.xml') ? notXlsx('.ods') : noWorkbook();

    const parts = await relationshipsOf(archive, main);
    const unlisted = new Map(
      parts.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]),
    );
    const sheets = new Map<string, Sheet>();
    const context: CellContext = { strings: [], formats: [], dates: 1900, isUncalculated: false };
    await parse(archive, main, {
      open(name, attributes) {
        if (name === 'workbookPr' && isTrue(attributes().date1904)) context.dates = 1904;
        if (name === 'calcPr') context.isUncalculated = isTrue(attributes().fullCalcOnLoad);
        if (name !== 'sheet') return;
        const { name: title, state = 'visible', ...others } = attributes();
        const path = unlisted.get(Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1]);
        const sheet = { name: unescaped(decoded(title)), isHidden: state !== 'visible' };
        if (path) sheets.set(path.toLowerCase(), { ...sheet, path });
      },
    });
    if (sheets.size === 0) throw noWorkbook();
    const [strings, styles] = ['sharedStrings', 'styles'].map(
      (wanted) => parts.find(({ type, path }) => type === wanted && archive.has(path))?.path,
    );
    if (strings) context.strings = await readSharedStrings(archive, strings);
    if (styles) context.formats = await readFormats(archive, styles);
    return new Workbook([...sheets.values()], archive, context, mostBytes);
  }

  private constructor(
    readonly sheets: readonly Sheet[],
    private readonly archive: Archive,
    private readonly context: CellContext,
    private readonly mostCharacters: number,
  ) {}

  async mergesOf(sheet: Sheet): Promise<Merges> {
    if (!this.merges.has(sheet)) this.merges.set(sheet, await readMerges(this.archive, sheet.path));
    return this.merges.get(sheet)!;
  }

  /** The rows that are not empty. No more of the sheet is parsed than the caller takes. */
  async *rowsOf(sheet: Sheet): AsyncGenerator<SheetRow> {
    const fill = mergeFiller(await this.mergesOf(sheet));
    const reader = new SheetReader(this.context);
    let [cells, characters] = [0, 0];
    for await (const { rows } of parseInSteps(this.archive, sheet.path, reader)) {
      for (const row of rows.splice(0)) {
        fill(row);
        // Shared and merged cells let a small file stand for a great deal of text.
        for (const { text } of row.cells.values()) characters += text.length;
        cells += row.cells.size;
        if (cells > MOST_CELLS || characters > this.mostCharacters) throw tooMuchData();
        yield row;
      }
    }
  }
}

/** The parts that a part refers to. The path `''` stands for the whole file. */
async function relationshipsOf(
  archive: Archive,
  path: string,
): Promise<{ id?: string; type: string; path: string }[]> {
  const folder = posix.dirname(path);
  const list = posix.join(folder, '_rels', `${posix.basename(path)}.rels`);
  const found: { id?: string; type: string; path: string }[] = [];
  if (!archive.has(list)) return found;
  await parse(archive, list, {
    open(name, attributes) {
      if (name !== 'Relationship') return;
      const { Id: id, Type: type = '', Target: target } = attributes();
      const full = posix.resolve('/', folder, decoded(target).replaceAll('\\', '/'));
      if (found.push({ id, type: posix.basename(type), path: full.slice(1) }) > MOST_RELATIONSHIPS)
        throw damaged();
    },
  });
  return found;
}

function noWorkbook(): WorkbookError {
  return new WorkbookError(
    t('This is an archive or a document, not a workbook. Import an .xlsx or a CSV file.'),
  );
}
