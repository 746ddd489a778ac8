import { buffer } from 'node:stream/consumers';
import type { Font } from 'fontkit';
import PDFDocument from 'pdfkit';
import { Fonts, RIGHT_TO_LEFT } from './fonts.js';
import type { Manuscript } from './protocol.js';
import type { Style } from './style.js';

/** Text in one font, style and direction, in the order in which it is read. */
export interface Run {
  text: string;
  font: Font;
  style: Style;
  /** Of the bidirectional algorithm. An odd one reads from right to left. */
  level: number;
}

const NAMED_CHARACTERS = 20;

/** One document as it is measured and drawn. */
export class Canvas {
  readonly document: PDFKit.PDFDocument;
  readonly fonts: Fonts;
  readonly missingCharacters = new Set<string>();
  readonly problems = new Set<string>();

  constructor(
    readonly manuscript: Manuscript,
    readonly paper: { width: number; height: number; margin: number },
    title: string,
    lang?: string,
  ) {
    this.fonts = new Fonts(manuscript);
    const info = { Title: title, Creator: 'Purlin', CreationDate: new Date(0) };
    this.document = new PDFDocument({ autoFirstPage: false, font: '', info, lang, displayTitle: true });
    // PDFKit needs a date, but writes only what it can list. Without one, the same content gives the same bytes.
    Object.defineProperty(this.document.info, 'CreationDate', { enumerable: false });
  }

  get warnings(): string[] {
    const names = [...this.missingCharacters].slice(0, NAMED_CHARACTERS).map(nameOf);
    const more = this.missingCharacters.size - names.length;
    const missing =
      `No font has ${names.join(', ')}${more > 0 ? ` and ${more} more` : ''}, so \uFFFD is printed instead. ` +
      `Add a font that does: PurlinModule.forRoot({ pdf: { fallbackFonts: ['fonts/name.ttf'] } })`;
    return [...(names.length > 0 ? [missing] : []), ...this.problems];
  }

  widthOf(run: Run): number {
    return this.using(run).widthOfString(run.text, { features: featuresOf(run) });
  }

  write(run: Run, x: number, baseline: number, width: number): void {
    const { size, color, rise = 0, underline, strike, link } = run.style;
    const y = baseline - rise * size;
    this.using(run)
      .fillColor(color)
      .text(run.text, x, y, { lineBreak: false, baseline: 'alphabetic', features: featuresOf(run) });
    if (underline) this.fill(x, y + size / 8, width, 0.5, color);
    if (strike) this.fill(x, y - size / 3.5, width, 0.5, color);
    if (link) this.document.link(x, y - size, width, size * 1.25, link);
  }

  fill(x: number, y: number, width: number, height: number, color: string): void {
    this.document.rect(x, y, width, height).fill(color);
  }

  addPage(): void {
    this.document.addPage({ size: [this.paper.width, this.paper.height], margin: 0 });
  }

  finish(): Promise<Buffer> {
    this.document.end();
    return buffer(this.document);
  }

  using({ font, style }: Pick<Run, 'font' | 'style'>): PDFKit.PDFDocument {
    // PDFKit takes a font of fontkit's, though its types do not say so.
    return this.document.font(font as never, style.size);
  }
}

function featuresOf({ level }: Run): never[] | undefined {
  return level % 2 === 1 ? RIGHT_TO_LEFT : undefined;
}

function nameOf(character: string): string {
  const code = `U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`;
  return /\p{C}/u.test(character) ? code : `"${character}" (${code})`;
}
