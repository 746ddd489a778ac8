import { rowKeyFieldOf } from '../binding/form-rows.js';
import { cellOfRow, isBlank } from '../cells/cell.js';
import { isLookAlike } from '../cells/look-alikes.js';
import { UnclearCell } from '../cells/unclear-cell.js';
import type { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { itemsOf, textsOf } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import { Conflict, type CellChecker } from './cell-checker.js';
import type { FileColumn } from './columns.js';
import type { FileStyle } from './file-style.js';
import type { Notes } from './notes.js';
import type { Post } from './post.js';
import type { Row } from './read-table.js';
import { ownFieldOf } from './row-fields.js';
import { VERSION_HEADING } from './row-version.js';

/** An owned row as the import leaves it: a stored one, a line of the file, or both. */
export interface RowEntry {
  stored?: object;
  line?: Row;
}

export interface ListSources {
  cells: CellChecker;
  notes: Notes;
  locale: Locale;
  missingRows: FileStyle['missingRows'];
}

/** Reads one list of owned rows from the lines of each record. Stored rows keep their order, and new ones follow. */
export class OwnedRows {
  private readonly model: ModelMetadata;
  /** Empty unless the file has every part of the key. */
  private readonly keys: FileColumn[];

  constructor(
    readonly list: Field,
    readonly columns: readonly FileColumn[],
    private readonly from: ListSources,
  ) {
    this.model = ModelMetadata.targetOf(list);
    const keys = columns.filter(({ field }) => field.isKey);
    const parts = this.model.keys.filter(({ name }) => name !== list.inverse);
    this.keys = keys.length === parts.length ? keys : [];
  }

  /** Adds the whole list to `post`, unless the file leaves it as it is. */
  async read(all: readonly Row[], original: object | undefined, post: Post): Promise<void> {
    const stored = itemsOf(original && readProperty(original, this.list.name));
    const lines = all.filter((line) => this.columns.some(({ index }) => !isBlank(cellOfRow(line, index))));
    const entries: RowEntry[] = stored.map((row) => ({ stored: row }));
    const byKey = new Map(entries.map((entry) => [this.keyOf(entry.stored!), entry]));
    const gone: string[] = [];

    for (const line of lines) {
      const entry = original ? await this.entryFor(line, entries, byKey) : undefined;
      if (entry instanceof UnclearCell) post.refuse(line, this.keys[0], entry);
      else if (entry === 'gone') gone.push(cellOfRow(line, this.keys[0].index).text);
      else if (entry) entry.line = line;
      else entries.push({ line });
    }
    const kept = post.hasProblems ? entries : this.withoutMissing(entries, gone, all[0], post);

    const values: [name: string, texts: string[]][] = [];
    let isChanged = kept.length < entries.length;
    for (const [index, { stored: row, line }] of kept.entries()) {
      const prefix = `${this.list.name}[${index}].`;
      if (row) values.push([prefix + rowKeyFieldOf(this.model), [String(this.model.keyOf(row))]]);
      post.place(prefix, line ?? all[0]);
      for (const column of line ? this.columns : []) {
        const name = prefix + ownFieldOf(column.field).name;
        const said = await this.from.cells.says(line!, column, row);
        if (said instanceof UnclearCell) post.refuse(line!, column, said, name);
        else if (said) values.push([name, said]);
        isChanged ||= said !== undefined;
        if (said && this.from.cells.withheld.has(column)) post.setsWithheld = true;
      }
    }
    if (!isChanged) return;
    // As a form says that it has the list, though perhaps no row of it.
    post.set(this.list.name, ['']);
    for (const [name, texts] of values) post.set(name, texts);
  }

  /** The stored row that a line stands for. None for a new row; `gone` for one that was removed since the export. */
  private async entryFor(
    line: Row,
    entries: readonly RowEntry[],
    byKey: ReadonlyMap<string, RowEntry>,
  ): Promise<RowEntry | UnclearCell | 'gone' | undefined> {
    const { cells, notes } = this.from;
    if (this.keys.length === 0) return this.twinOf(line, entries);
    if (this.keys.some(({ index }) => isBlank(cellOfRow(line, index)))) return undefined;
    const texts = [];
    for (const column of this.keys) texts.push(await cells.read(cellOfRow(line, column.index), column));
    const entry = this.lookAlikeOf(line, entries) ?? byKey.get(JSON.stringify(texts));
    if (entry?.line)
      return new UnclearCell(
        t('Row {row} has the same key. Keep one of the two, or give this one a key of its own.', {
          row: entry.line.number,
        }),
      );
    if (entry) return entry;

    const areUntouched = async (columns: readonly FileColumn[]): Promise<boolean> =>
      (await Promise.all(columns.map((column) => cells.isUntouched(line, column)))).every(Boolean);
    if (await areUntouched(this.keys)) {
      if (!(await areUntouched(this.columns))) {
        const message =
          'This row has been removed since the export. To add it again, clear its {version} cell and any generated key.';
        return new Conflict(t(message, { version: VERSION_HEADING }));
      }
      notes.add('newer', line.number);
      return 'gone';
    }
    if (!this.keys[0].field.generated) return undefined;
    return new UnclearCell(t('This record has no row with this key. To add the row to it, clear this cell.'));
  }

  /** The row whose typed key a spreadsheet has altered. Where a stored key is spelled as the cell is, the version decides. */
  private lookAlikeOf(line: Row, entries: readonly RowEntry[]): RowEntry | undefined {
    const [{ index, field }, more] = this.keys;
    const { text, isLiteral } = cellOfRow(line, index);
    if (more || isLiteral || field.generated || field.target) return undefined;
    const version = this.from.cells.versionOf(line);
    const codeOf = ({ stored }: RowEntry): string =>
      String(stored && readProperty(stored, ownFieldOf(field).name));
    const alike = entries.filter((entry) => isLookAlike(text, codeOf(entry)));
    if (version) return alike.find((entry) => version.had(field, codeOf(entry)));
    return alike.length === 1 && !entries.some((entry) => codeOf(entry) === text) ? alike[0] : undefined;
  }

  /** In a file with no keys for them, a line stands for a stored row that has the same values. */
  private async twinOf(line: Row, entries: readonly RowEntry[]): Promise<RowEntry | undefined> {
    const { cells } = this.from;
    const isTwin = async (row: object): Promise<boolean> => {
      for (const column of this.columns) {
        if (!cells.withheld.has(column) && (await cells.says(line, column, row))) return false;
      }
      return true;
    };
    for (const entry of entries)
      if (entry.stored && !entry.line && (await isTwin(entry.stored))) return entry;
    return undefined;
  }

  /** A file that was filtered looks like one whose rows were deleted, so only the user can say which it is. */
  private withoutMissing(entries: RowEntry[], gone: readonly string[], first: Row, post: Post): RowEntry[] {
    const { cells, notes, missingRows } = this.from;
    const present = entries.filter(({ line }) => line);
    if (present.length === entries.length || missingRows === 'keep') return entries;
    const storedIn = (some: RowEntry[]): object[] => some.flatMap(({ stored }) => stored ?? []);
    const version = cells.versionOf(first);
    const isOutdated = version?.covers(this.list) && !version.had(this.list, storedIn(entries));
    if (isOutdated && version?.had(this.list, [...storedIn(present), ...gone])) {
      notes.add('newer', first.number);
      return entries;
    }
    if (missingRows === 'remove' && !isOutdated) return present;
    const values = {
      label: t(this.list.label),
      count: entries.length - present.length,
      all: storedIn(entries).length,
    };
    post.refuse(
      first,
      undefined,
      missingRows
        ? new Conflict(
            t(
              '{label}: rows have been added or removed since the export, so none is removed now. Export again.',
              values,
            ),
          )
        : new UnclearCell(
            t(
              '{label}: the file lacks {count} of the {all} rows of this record. Choose whether missing rows are kept or removed.',
              values,
            ),
          ),
    );
    return entries;
  }

  private keyOf(row: object): string {
    const textsIn = ({ field }: FileColumn): string[] =>
      textsOf(field, readProperty(row, ownFieldOf(field).name), this.from.locale);
    return JSON.stringify(this.keys.map(textsIn));
  }
}
