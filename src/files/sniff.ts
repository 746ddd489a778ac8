import { open } from 'node:fs/promises';
import { extname } from 'node:path';

export interface FileType {
  type: string;
  /** What a name may end in, the usual ending first. */
  extensions: readonly string[];
}

const HEAD_BYTES = 8192;
const UNKNOWN: FileType = { type: 'application/octet-stream', extensions: ['bin'] };

/** Formats that their bytes do not tell apart. The name chooses among one family; the first is the default. */
const TEXTS: FileType[] = [
  { type: 'text/plain', extensions: ['txt', 'log'] },
  { type: 'text/csv', extensions: ['csv'] },
  { type: 'text/tab-separated-values', extensions: ['tsv'] },
  { type: 'text/markdown', extensions: ['md'] },
  { type: 'application/json', extensions: ['json'] },
];
const COMPOUND_FILES: FileType[] = [
  { type: 'application/x-cfb', extensions: ['cfb'] },
  { type: 'application/msword', extensions: ['doc'] },
  { type: 'application/vnd.ms-excel', extensions: ['xls'] },
  { type: 'application/vnd.ms-powerpoint', extensions: ['ppt'] },
  { type: 'application/vnd.ms-outlook', extensions: ['msg'] },
];

const MARKUP: [RegExp, FileType][] = [
  [/^\s*(?=<)(?:<[?!][^>]*>\s*)*<svg[\s>]/i, { type: 'image/svg+xml', extensions: ['svg'] }],
  [/^\s*<(!doctype html|html|head|body|script)[\s>]/i, { type: 'text/html', extensions: ['html', 'htm'] }],
  [/^\s*<\?xml\s/, { type: 'application/xml', extensions: ['xml'] }],
  [/^\{\\rtf/, { type: 'application/rtf', extensions: ['rtf'] }],
  [/^%PDF-/, { type: 'application/pdf', extensions: ['pdf'] }],
  [/^BEGIN:VCALENDAR/, { type: 'text/calendar', extensions: ['ics'] }],
];

const OTHER_EXTENSIONS: Record<string, string[]> = { jpg: ['jpeg', 'jfif'], tif: ['tiff'], mpg: ['mpeg'] };

/** What a file is, by its content. `source` is its bytes or its path. */
export async function sniff(source: Uint8Array | string, name = ''): Promise<FileType> {
  // Text first: a signature of two letters, such as a bitmap's "BM", also starts many a line of text.
  const text = textIn(typeof source === 'string' ? await headOf(source) : source.subarray(0, HEAD_BYTES));
  if (text !== undefined) return MARKUP.find(([start]) => start.test(text))?.[1] ?? namedAmong(TEXTS, name);

  const { fileTypeFromBuffer, fileTypeFromFile } = await import('file-type');
  const reading = typeof source === 'string' ? fileTypeFromFile(source) : fileTypeFromBuffer(source);
  // It throws for some files that are cut short.
  const found = await reading.catch(() => undefined);
  if (!found) return UNKNOWN;
  if (found.ext === 'cfb') return namedAmong(COMPOUND_FILES, name);
  return { type: found.mime.split(';')[0], extensions: [found.ext, ...(OTHER_EXTENSIONS[found.ext] ?? [])] };
}

export function isNamedAs({ extensions }: FileType, name: string): boolean {
  return extensions.includes(extname(name).slice(1).toLowerCase());
}

function namedAmong(family: FileType[], name: string): FileType {
  return family.find((member) => isNamedAs(member, name)) ?? family[0];
}

function textIn(head: Uint8Array): string | undefined {
  const mark = Buffer.from(head.subarray(0, 2)).toString('hex');
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(head);
  // eslint-disable-next-line no-control-regex -- no text holds these, in any code page
  return /[\x00-\x08\x0e-\x19\x1c-\x1f]/.test(text) ? undefined : text;
}

async function headOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
