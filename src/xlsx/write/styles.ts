import type { TableColumn } from '../../cells/table-column.js';
import type { Locale } from '../../locale/locale.js';
import { DECLARATION, escaped, SPREADSHEET } from './xml.js';

/** The styles of every workbook. One for each column follows them. */
export const STYLES = { heading: 1, rightHeading: 2, rightText: 3, firstColumn: 4 };
const LOOKS = {
  plain: 'fontId="0" fillId="0" borderId="0"',
  heading: 'fontId="1" fillId="2" borderId="1"',
  muted: 'fontId="2" fillId="0" borderId="0"',
};
const BUILT_IN: Record<string, number> = { General: 0, '0': 1, '@': 49 };
const FIRST_CUSTOM = 164;
const MOST_PLACES = 15;

/** A format's code has `.` and `,` everywhere: the spreadsheet shows them in its own user's way. */
export function formatCodeOf({ type, scale, format }: TableColumn, locale: Locale): string {
  if (type === 'text') return '@';
  if (type === 'day') return 'yyyy\\-mm\\-dd';
  if (type === 'instant') return 'yyyy\\-mm\\-dd\\ hh:mm:ss';
  // LibreOffice would show 1 and 0.
  if (type === 'boolean') return '"TRUE";"TRUE";"FALSE"';
  if (format?.as === 'year') return '0';
  if (format?.as === 'money') return moneyCodeOf(format.currency, scale, locale);
  if (format) return `0${placesOf(scale === undefined ? 2 : format.fraction ? scale - 2 : scale)}%`;
  return scale === undefined ? 'General' : `#,##0${placesOf(scale)}`;
}

export function stylesXml(columns: readonly TableColumn[], locale: Locale): string {
  const codes = columns.map((column) => formatCodeOf(column, locale));
  const custom = [...new Set(codes)].filter((code) => !(code in BUILT_IN));
  const idOf = (code: string): number => BUILT_IN[code] ?? FIRST_CUSTOM + custom.indexOf(code);
  const formats = custom.map((code) => `<numFmt numFmtId="${idOf(code)}" formatCode="${escaped(code)}"/>`);
  // The indent keeps a number clear of the text in the next column, and a heading clear of its filter's button.
  const style = (code: string, look: string, side: 'left' | 'right', indent = 1): string =>
    `<xf numFmtId="${idOf(code)}" ${look} xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" ` +
    `applyBorder="1" applyAlignment="1"><alignment horizontal="${side}" indent="${indent}"/></xf>`;
  const styles = [
    `<xf numFmtId="0" ${LOOKS.plain} xfId="0"/>`,
    style('@', LOOKS.heading, 'left'),
    style('@', LOOKS.heading, 'right', 2),
    style('@', LOOKS.plain, 'right'),
    ...columns.map(({ type, isMuted }, at) =>
      style(codes[at], isMuted ? LOOKS.muted : LOOKS.plain, type === 'text' ? 'left' : 'right'),
    ),
  ];
  const font = (weight = '', color = ''): string =>
    `<font>${weight}<sz val="11"/>${color}<name val="Calibri"/><family val="2"/></font>`;
  return [
    `${DECLARATION}<styleSheet xmlns="${SPREADSHEET}">`,
    formats.length > 0 ? `<numFmts count="${formats.length}">${formats.join('')}</numFmts>` : '',
    `<fonts count="3">${font()}${font('<b/>')}${font('', '<color rgb="FF8A94A3"/>')}</fonts>`,
    '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    '<fill><patternFill patternType="solid"><fgColor rgb="FFEEF1F5"/></patternFill></fill></fills>',
    '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>',
    '<border><left/><right/><top/><bottom style="thin"><color rgb="FF8A94A3"/></bottom><diagonal/></border></borders>',
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
    `<cellXfs count="${styles.length}">${styles.join('')}</cellXfs>`,
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  ].join('');
}

function moneyCodeOf(currency: string, scale: number | undefined, { tag }: Locale): string {
  const money = new Intl.NumberFormat(tag, { style: 'currency', currency });
  const digits = `#,##0${placesOf(scale ?? money.resolvedOptions().minimumFractionDigits ?? 2)}`;
  const parts = money.formatToParts(1).map(({ type, value }) => {
    if (type === 'currency') return `"${value}"`;
    return type === 'integer' ? digits : type === 'literal' && /\s/.test(value) ? '\\ ' : '';
  });
  return parts.join('');
}

function placesOf(scale: number): string {
  return scale > 0 ? `.${'0'.repeat(Math.min(scale, MOST_PLACES))}` : '';
}
