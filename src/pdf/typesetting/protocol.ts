// What passes between the app and the thread that sets its documents.

/** The paths of a typeface's files. A face that is left out is set in the nearest one. */
export interface PdfFont {
  regular: string;
  bold?: string;
  italic?: string;
  boldItalic?: string;
}

export interface Picture {
  bytes: Uint8Array;
  /** Only the app's own assets are taken for SVG. */
  isSvg: boolean;
}

export interface Manuscript {
  markup: string;
  /** By the `src` that stands for each. No other picture is ever loaded. */
  pictures: Map<string, Picture>;
  font?: PdfFont;
  fallbackFonts: PdfFont[];
  /** For a document that names none. */
  paper: string;
  accent: string;
}

export interface Typeset {
  bytes: Uint8Array;
  title: string;
  /** What could not be printed as it was given. Each is marked in the document too. */
  warnings: string[];
}

export type Answer = Typeset | { failure: string; stack?: string; isMistake: boolean };
