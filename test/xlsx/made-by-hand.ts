import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export function zipOf(parts: Record<string, string | Buffer>, options = {}) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(parts)) zip.addBuffer(Buffer.from(content), path, options);
  zip.end();
  return buffer(zip.outputStream);
}

interface Extras {
  strings?: string;
  /** Format codes or built-in numbers, for the styles 1, 2 and so on. */
  formats?: (string | number)[];
  settings?: string;
  /** Changes the XML of every part. */
  rewrite?(xml: string): string;
  compress?: boolean;
}

/** A workbook with exactly this XML in its sheets, for what no spreadsheet can be made to write. */
export function workbookOf(sheets: string | Record<string, string>, extras: Extras = {}) {
  const { strings = '', formats = [], settings = '', rewrite = (xml) => xml, compress = true } = extras;
  const named = Object.entries(typeof sheets === 'string' ? { Sheet1: sheets } : sheets);
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="${TYPES}/${type}" Target="${target}"/>`;
  const idOf = (format: string | number, at: number) => (typeof format === 'number' ? format : 200 + at);
  const codes = formats.map((code, at) => `<numFmt numFmtId="${200 + at}" formatCode='${code}'/>`);
  const styles = formats.map((format, at) => `<xf numFmtId="${idOf(format, at)}"/>`);
  const list = named.map(
    ([name], at) => `<sheet name="${name}" r:id="s${at}"${name.startsWith('_') ? ' state="hidden"' : ''}/>`,
  );
  const parts = {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'book/main.xml')}</Relationships>`,
    'book/_rels/main.xml.rels': `<Relationships>${[
      link('t', 'sharedStrings', 'texts.xml'),
      link('f', 'styles', '/book/looks.xml'),
      ...named.map((_sheet, at) => link(`s${at}`, 'worksheet', `${at}.xml`)),
    ].join('')}</Relationships>`,
    'book/main.xml': `<workbook>${settings}<sheets>${list.join('')}</sheets></workbook>`,
    'book/texts.xml': `<sst>${strings}</sst>`,
    'book/looks.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs><xf/>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(named.map(([, xml], at) => [`book/${at}.xml`, `<worksheet>${xml}</worksheet>`])),
  };
  const rewritten = Object.entries(parts).map(([path, xml]) => [path, rewrite(xml)]);
  return zipOf(Object.fromEntries(rewritten), { compress });
}

/** A cell that starts with `<` is XML. A row may start with its number. */
export function rows(...all: (string | number)[][]) {
  const cellOf = (cell: string | number) =>
    String(cell).startsWith('<') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  const rowOf = ([first, ...rest]: (string | number)[]) =>
    typeof first === 'number'
      ? `<row r="${first}">${rest.map(cellOf).join('')}</row>`
      : `<row>${[first, ...rest].map(cellOf).join('')}</row>`;
  return `<sheetData>${all.map(rowOf).join('')}</sheetData>`;
}

export function number(value: string | number, style = 0) {
  return `<c s="${style}"><v>${value}</v></c>`;
}

export function merged(...ranges: string[]) {
  return `<mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`;
}
