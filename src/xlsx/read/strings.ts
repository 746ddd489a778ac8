import type { Archive } from './archive.js';
import { tooMuchData } from './workbook-error.js';
import { parse, unescaped, type XmlHandler } from './xml.js';

export const MOST_CELLS = 5_000_000;

/** Gathers a string from its runs of differently styled text, without the readings that Japanese text carries. */
export class StringReader implements XmlHandler {
  private whole = '';
  private run?: string;
  private isInReading = false;

  open(name: string): void {
    if (name === 'rPh') this.isInReading = true;
    else if (name === 't' && !this.isInReading) this.run = '';
  }

  text(text: string): void {
    if (this.run !== undefined) this.run += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isInReading = false;
    if (name !== 't') return;
    this.whole += unescaped(this.run ?? '');
    this.run = undefined;
  }

  take(): string {
    // A copy, because a slice would keep all the XML around it in memory.
    const text = this.whole.length > 12 ? Buffer.from(this.whole).toString() : this.whole;
    this.whole = '';
    return text;
  }
}

/** The texts that cells refer to by their numbers. */
export async function readSharedStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const reader = new StringReader();
  await parse(archive, path, {
    open: (name) => reader.open(name),
    text: (text) => reader.text(text),
    close(name) {
      if (name !== 'si') reader.close(name);
      else if (strings.push(reader.take()) > MOST_CELLS) throw tooMuchData();
    },
  });
  return strings;
}
