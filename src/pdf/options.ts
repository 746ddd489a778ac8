import type { PdfFont } from './typesetting/protocol.js';

export interface PdfOptions {
  /** The typeface of documents. Paths start at the app's root. Default: DejaVu Sans Condensed. */
  font?: string | PdfFont;
  /** Tried in turn for each character that it lacks. */
  fallbackFonts?: readonly (string | PdfFont)[];
  /** How long one document may take. Default: 60. */
  seconds?: number;
  /** How many documents may wait their turn. One more is a 503. Default: 50. */
  waiting?: number;
}

export const PDF_OPTIONS = 'purlin:pdf-options';

/** The optional peers that printing needs. */
export const PDF_PACKAGES = ['pdfkit', 'fontkit', 'dejavu-fonts-ttf'];
