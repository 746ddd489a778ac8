import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { create, type Font } from 'fontkit';
import { messageOf, PurlinError } from '../../support/errors.js';
import { entryOf } from '../../support/memo.js';
import type { Manuscript, PdfFont } from './protocol.js';
import type { Style } from './style.js';

/** PDFKit hands a text's features on to the font, and has no other way to tell it the direction. */
export const RIGHT_TO_LEFT: never[] = [];

const SANS = dejaVu('SansCondensed');
const MONOSPACE = dejaVu('SansMono');

const files = new Map<string, Buffer>();

/** The fonts of one document. A font remembers what its glyphs stood for, so documents share only the files. */
export class Fonts {
  private readonly families: PdfFont[];
  private readonly opened = new Map<string, Font>();
  private readonly chosen = new Map<string, Font | undefined>();

  constructor({ font = SANS, fallbackFonts }: Manuscript) {
    this.families = [font, ...fallbackFonts, SANS];
  }

  /** The first that has all of a letter and its marks. */
  find(cluster: string, { bold, italic, monospace }: Style): Font | undefined {
    return entryOf(this.chosen, `${Number(!bold)}${Number(!italic)}${Number(!monospace)}${cluster}`, () => {
      const points = [...cluster].map((character) => character.codePointAt(0) as number);
      const paths = [...(monospace ? [MONOSPACE] : []), ...this.families].flatMap((family) => [
        bold && italic && family.boldItalic,
        bold && family.bold,
        italic && family.italic,
        family.regular,
      ]);
      const path = paths.find(
        (each) => each && points.every((point) => this.open(each).hasGlyphForCodePoint(point)),
      );
      return path ? this.open(path) : undefined;
    });
  }

  private open(path: string): Font {
    return entryOf(this.opened, path, () => {
      const font = read(path);
      const layout = font.layout.bind(font);
      return Object.assign(font, {
        layout: (text: string, features?: unknown) =>
          layout(text, [], null, null, features === RIGHT_TO_LEFT ? 'rtl' : 'ltr'),
      });
    });
  }
}

function read(path: string): Font {
  try {
    const found = create(entryOf(files, path, () => readFileSync(path)));
    const font = 'fonts' in found ? found.fonts[0] : found;
    // Its characters would be printed as blanks.
    if (['CBDT', 'sbix', 'COLR'].some((table) => table in font)) throw new Error('it is a colour font');
    return font;
  } catch (cause) {
    throw new PurlinError(
      `The font ${path} cannot be used: ${messageOf(cause)}. In the pdf option of PurlinModule.forRoot, name a .ttf or .otf file by its path from the app's root.`,
    );
  }
}

function dejaVu(name: string): PdfFont {
  const path = (face: string): string =>
    fileURLToPath(import.meta.resolve(`dejavu-fonts-ttf/ttf/DejaVu${name}${face}.ttf`));
  return {
    regular: path(''),
    bold: path('-Bold'),
    italic: path('-Oblique'),
    boldItalic: path('-BoldOblique'),
  };
}
