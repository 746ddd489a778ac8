import { t } from '../../support/translate.js';
import { placeOf } from '../cell-names.js';
import type { DateSystem } from '../serial-dates.js';
import { booleanValue, errorValue, isoDateValue, numberValue, type CellValue } from './cell-values.js';
import { GENERAL, type CellFormat } from './formats.js';
import { StringReader } from './strings.js';
import { damaged } from './workbook-error.js';
import { isTrue, unescaped, type Attributes, type XmlHandler } from './xml.js';

const SHEET_COLUMNS = 16_384;

/** Only the cells that hold something, by the index of their column. */
export interface SheetRow {
  number: number;
  cells: Map<number, CellValue>;
}

/** What the workbook's other parts say about its cells. */
export interface CellContext {
  strings: readonly string[];
  formats: readonly CellFormat[];
  dates: DateSystem;
  /** The program that wrote it left its formulas to be worked out, and may have stored 0 for each. */
  isUncalculated: boolean;
}

/** Turns a sheet's XML into rows. What is empty costs nothing, whatever size the sheet claims to have. */
export class SheetReader implements XmlHandler {
  /** Those read since the caller last emptied it. */
  readonly rows: SheetRow[] = [];
  private row: SheetRow = { number: 0, cells: new Map() };
  private column = -1;
  private cell?: Attributes;
  private value?: string;
  private formula?: string;
  private inside?: string;
  private readonly inline = new StringReader();

  constructor(private readonly context: CellContext) {}

  open(name: string, attributes: () => Attributes): void {
    if (name === 'row') {
      // A row or a cell with no place of its own follows the last one.
      this.row = { number: Number(attributes().r ?? this.row.number + 1), cells: new Map() };
      this.column = -1;
      if (!Number.isInteger(this.row.number)) throw damaged();
    } else if (name === 'c') {
      this.cell = attributes();
      this.column = this.cell.r ? (placeOf(this.cell.r)?.column ?? SHEET_COLUMNS) : this.column + 1;
      this.value = this.formula = undefined;
      if (this.column >= SHEET_COLUMNS) throw damaged();
    } else if (this.cell) {
      this.inside = name;
      if (name === 'v') this.value = '';
      else if (name === 'f') this.formula = '';
      else this.inline.open(name);
    }
  }

  text(text: string): void {
    if (this.inside === 'v') this.value += text;
    else if (this.inside === 'f') this.formula += text;
    else this.inline.text(text);
  }

  close(name: string): void {
    this.inside = undefined;
    if (name === 'row' && this.row.cells.size > 0) this.rows.push(this.row);
    if (!this.cell) return;
    if (name !== 'c') return this.inline.close(name);
    const value = this.valueOf(this.cell, this.inline.take());
    if (value.text !== '') this.row.cells.set(this.column, value);
    this.cell = undefined;
  }

  private valueOf({ t: type = 'n', s: style = '0' }: Attributes, inline: string): CellValue {
    const { strings, formats, dates } = this.context;
    if (inline) return { text: inline };
    if (this.formula !== undefined && !this.hasResult(type)) {
      return errorValue(
        `=${this.formula}`,
        t('This formula has not been worked out. Open the workbook in a spreadsheet, and save it again.'),
      );
    }
    if (type === 'str' || type === 'inlineStr') return { text: unescaped(this.value ?? '') };
    const value = this.value?.trim();
    if (!value) return { text: '' };
    if (type === 'b') return booleanValue(isTrue(value));
    if (type === 'd') return isoDateValue(value);
    if (type === 'e')
      return errorValue(value, t('This cell shows an error. Correct its formula, or type a value.'));
    const number = Number(value);
    if (type !== 's') {
      if (Number.isFinite(number)) return numberValue(number, formats[Number(style)] ?? GENERAL, dates);
      return errorValue(value, t('This cell shows an error. Correct its formula, or type a value.'));
    }
    if (strings[number] === undefined) throw damaged();
    return { text: strings[number] };
  }

  private hasResult(type: string): boolean {
    if (this.context.isUncalculated && (!this.value || this.value === '0')) return false;
    return type === 'str' ? this.value !== undefined : Boolean(this.value);
  }
}
