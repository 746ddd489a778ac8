import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load } from 'cheerio';

export interface PlacedWord {
  text: string;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** A document as Poppler reads it. It throws unless qpdf finds the file sound. */
export function readPdf(bytes: Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-pdf-'));
  const file = join(folder, 'document.pdf');
  const run = (program: string, ...args: string[]) =>
    execFileSync(program, args, { encoding: 'utf8', maxBuffer: 1e8 });
  try {
    writeFileSync(file, bytes);
    run('qpdf', '--check', file);
    const $ = load(run('pdftotext', '-bbox', file, '-'), { xml: true });
    const pages = $('page')
      .toArray()
      .map((page) => ({
        width: Number(page.attribs.width),
        height: Number(page.attribs.height),
        words: $('word', page)
          .toArray()
          .map((word): PlacedWord => {
            const { xMin, xMax, yMin, yMax } = word.attribs;
            return { text: $(word).text(), left: +xMin, right: +xMax, top: +yMin, bottom: +yMax };
          }),
      }));
    const rowsOf = (table: string) => table.trim().split('\n').slice(2);
    return {
      pages,
      /** Of each page, in the order in which it was drawn. */
      texts: run('pdftotext', '-raw', file, '-')
        .split('\f')
        .slice(0, -1)
        .map((text) => text.replace(/\s+/g, ' ').trim()),
      fonts: rowsOf(run('pdffonts', file)),
      images: rowsOf(run('pdfimages', '-list', file)),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
