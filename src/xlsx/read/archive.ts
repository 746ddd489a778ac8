import { crc32 } from 'node:zlib';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { t } from '../../support/translate.js';
import { damaged, tooMuchData, WorkbookError } from './workbook-error.js';

const MOST_PARTS = 5000;

/** The zip file that a workbook is. */
export class Archive {
  /** Checks every part's size and checksum first, which takes a small share of the time that parsing would. */
  static async open(bytes: Buffer, mostBytes: number): Promise<Archive> {
    try {
      const zip = await fromBufferPromise(bytes, { lazyEntries: true, validateEntrySizes: true });
      if (zip.entryCount > MOST_PARTS) throw tooMuchData();
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      const parts = [...entries.values()];
      if (parts.some((entry) => entry.isEncrypted())) throw locked();
      if (parts.reduce((sum, part) => sum + part.uncompressedSize, 0) > mostBytes) throw tooLarge(mostBytes);
      for (const entry of parts) await verify(zip, entry);
      return new Archive(zip, entries);
    } catch (error) {
      throw error instanceof WorkbookError ? error : damaged();
    }
  }

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** A part's text, piece by piece. */
  async *text(path: string): AsyncGenerator<string> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged();
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[chunk.toString('hex', 0, 2)];
      decoder ??= new TextDecoder(encoding, { fatal: true });
      try {
        yield decoder.decode(chunk, { stream: true });
      } catch {
        throw damaged();
      }
    }
  }
}

/** yauzl stops a part at the first byte past the size that the directory gives, so a false size gains nothing. */
async function verify(zip: ZipFile, entry: Entry): Promise<void> {
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) checksum = crc32(chunk, checksum);
  if (checksum !== entry.crc32) throw damaged();
}

export function locked(): WorkbookError {
  return new WorkbookError(
    t('This workbook is protected by a password. Save a copy without one, and import that.'),
  );
}

function tooLarge(bytes: number): WorkbookError {
  return new WorkbookError(
    t('This workbook unpacks to more than {size} MB. Split it, or save the sheet as a CSV file.', {
      size: Number((bytes / 1024 ** 2).toPrecision(3)),
    }),
    413,
  );
}
