import { cellOfRow, isBlank } from '../cells/cell.js';
import { isLookAlike, isRounded, LookAlikes, mayBeAltered } from '../cells/look-alikes.js';
import { UnclearCell } from '../cells/unclear-cell.js';
import { Unreadable } from '../model/conversion.js';
import { joinKey } from '../model/key-text.js';
import { kinds } from '../model/kinds.js';
import type { RecordKey } from '../model/model-metadata.js';
import { parseText } from '../model/values.js';
import { may } from '../records/access/rights.js';
import { problemWith } from '../records/check-rules.js';
import { entryOf } from '../support/memo.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import { allRecords } from './all-records.js';
import type { CellChecker } from './cell-checker.js';
import type { Claims } from './claims.js';
import type { FileColumn } from './columns.js';
import type { Destination } from './destination.js';
import type { CsvProblem } from './problem.js';
import type { Row } from './read-table.js';
import { markOf } from './row-version.js';
import { couldBe } from './text-cells.js';

export interface Found {
  /** None for a new record. */
  original?: object;
  problem?: CsvProblem;
  /** The key may have been another. That matters only if the row changes something. */
  doubt?: CsvProblem;
}

interface StoredCodes {
  lookAlikes: LookAlikes;
  byMark: Map<string, string[]>;
}

/** Finds the record that a row's key names. */
export class RecordFinder {
  private readonly columns: FileColumn[];
  private readonly codes = new Map<FileColumn, Promise<StoredCodes>>();

  constructor(
    private readonly to: Destination,
    columns: readonly FileColumn[],
    private readonly cells: CellChecker,
    private readonly claims: Claims,
  ) {
    this.columns = to.model.keys.flatMap((part) => columns.filter(({ field }) => field === part));
  }

  async find(row: Row): Promise<Found> {
    const { columns, cells } = this;
    const { model, repositories, locale, fields } = this.to;
    if (columns.length < model.keys.length || columns.some(({ index }) => isBlank(cellOfRow(row, index))))
      return {};
    const parts: unknown[] = [];
    let doubt: CsvProblem | undefined;
    for (const column of columns) {
      const code = await this.codeMeantBy(row, column);
      if (code instanceof UnclearCell) doubt = cells.problem(row, column, code);
      const texts =
        typeof code === 'string' ? [code] : await cells.read(cellOfRow(row, column.index), column);
      if (texts instanceof UnclearCell) return { problem: cells.problem(row, column, texts) };
      const part = parseText(column.field, texts[0], locale);
      if (part instanceof Unreadable)
        return { problem: cells.problem(row, column, problemWith(column.field, part.reason).message) };
      parts.push(part);
    }

    const key = joinKey(parts) as RecordKey;
    const refused = (message: string): Found => ({
      problem: doubt ?? cells.problem(row, columns[0], message),
    });
    const earlier = this.claims.claimKey(key, row.number);
    if (earlier) return refused(t('Row {row} has the same key. Keep one of the two.', { row: earlier }));
    const original = may('read', model) ? await repositories.of(model.type).find(key) : null;
    if (original || fields.some(({ isKey }) => isKey)) return { original: original ?? undefined, doubt };
    return refused(t('No record has this key. To add the row as a new record, clear this cell.'));
  }

  /** Where the cell may be what a spreadsheet made of a stored key: that key, if the row's version proves it. */
  private async codeMeantBy(row: Row, column: FileColumn): Promise<string | UnclearCell | undefined> {
    const { field } = column;
    const { text, isLiteral } = cellOfRow(row, column.index);
    const version = this.cells.versionOf(row);
    if (isLiteral || !kinds[field.kind].textual || !mayBeAltered(text) || version?.had(field, text))
      return undefined;
    if (!may('read', this.to.model)) return undefined;
    const { lookAlikes, byMark } = await entryOf(this.codes, column, () => this.storedCodes(column));
    const proved = version?.marks.flatMap((mark) => byMark.get(mark) ?? []) ?? [];
    if (proved.length === 1 && isLookAlike(text, proved[0])) return proved[0];
    const other = isRounded(text)
      ? undefined
      : lookAlikes.of(text).find((code) => !this.cells.isSpelled(code, column));
    return other === undefined ? undefined : couldBe(text, other);
  }

  private async storedCodes({ field }: FileColumn): Promise<StoredCodes> {
    const { model, repositories, maySee } = this.to;
    const lookAlikes = new LookAlikes();
    const query = { shallow: true, archived: model.archiveField && ('also' as const) };
    for await (const record of allRecords(repositories.of(model.type), query)) {
      const code = String(readProperty(record, field.name));
      if (LookAlikes.isFragile(code) && (await maySee(record)) === true) lookAlikes.add(code);
    }
    const byMark = new Map<string, string[]>();
    for (const code of lookAlikes.texts) entryOf(byMark, markOf(field, code), (): string[] => []).push(code);
    return { lookAlikes, byMark };
  }
}
