import type { TableColumn, TableRow } from '../../cells/table-column.js';
import type { Locale } from '../../locale/locale.js';
import { columnName } from '../cell-names.js';
import { cellWriterFor, textCell, type CellWriter } from './cells.js';
import { formatCodeOf, STYLES } from './styles.js';
import { widthOf } from './widths.js';
import { DECLARATION, SPREADSHEET } from './xml.js';

/** The XML of a table's sheets, piece by piece. */
export class SheetXml {
  private readonly names: string[];
  private readonly widths: number[];
  private readonly writers: CellWriter[];

  constructor(
    private readonly columns: readonly TableColumn[],
    firstRows: readonly TableRow[],
    locale: Locale,
  ) {
    this.names = columns.map((_column, index) => columnName(index));
    this.widths = columns.map((column, index) =>
      widthOf(column, index, formatCodeOf(column, locale), firstRows),
    );
    this.writers = columns.map((column, index) => cellWriterFor(column, index, locale));
  }

  /** Up to the headings. A column's style also holds for the rows that people add. */
  start(): string {
    const columns = this.widths.map(
      (width, index) =>
        `<col min="${index + 1}" max="${index + 1}" width="${width}" style="${STYLES.firstColumn + index}" customWidth="1"/>`,
    );
    const headings = this.columns.map(({ heading, type }, index) =>
      textCell(`${this.names[index]}1`, heading, type === 'text' ? STYLES.heading : STYLES.rightHeading),
    );
    return [
      `${DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`,
      '<sheetViews><sheetView workbookViewId="0">',
      '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>',
      '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/></sheetView></sheetViews>',
      `<cols>${columns.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`,
    ].join('');
  }

  row(number: number, values: TableRow): string {
    let xml = `<row r="${number}">`;
    for (let index = 0; index < this.writers.length; index++)
      xml += this.writers[index](this.names[index] + number, values[index]);
    return `${xml}</row>`;
  }

  end(lastRow: number): string {
    const range = this.rangeTo(lastRow).replaceAll('$', '');
    const isWide = this.widths.reduce((sum, width) => sum + width, 0) > 90;
    return [
      `</sheetData><autoFilter ref="${range}"/>`,
      '<pageMargins left="0.5" right="0.5" top="0.6" bottom="0.6" header="0.3" footer="0.3"/>',
      `<pageSetup orientation="${isWide ? 'landscape' : 'portrait'}" fitToHeight="0"/>`,
      // Excel would otherwise offer to turn each code such as 007 into a number.
      `<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`,
    ].join('');
  }

  rangeTo(lastRow: number): string {
    return `$A$1:$${this.names.at(-1)}$${lastRow}`;
  }
}
