import { cellOfRow, isBlank } from '../cells/cell.js';
import { UnclearCell } from '../cells/unclear-cell.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import type { CellChecker } from './cell-checker.js';
import type { FileColumn } from './columns.js';
import { OwnedRows, type ListSources } from './owned-rows.js';
import { Post } from './post.js';
import type { Row } from './read-table.js';
import { isRowField } from './row-fields.js';
import { VERSION_HEADING } from './row-version.js';

/** Turns the lines of a record into the post that its form would have got. */
export class PostReader {
  readonly lists: OwnedRows[];
  private readonly own: FileColumn[];
  private readonly cells: CellChecker;

  constructor(columns: readonly FileColumn[], from: ListSources) {
    this.cells = from.cells;
    this.own = columns.filter(({ field }) => !isRowField(field));
    const lists = new Set(columns.flatMap(({ field }) => (isRowField(field) ? field.list : [])));
    const listOf = ({ field }: FileColumn): string | undefined =>
      isRowField(field) ? field.list.name : undefined;
    this.lists = [...lists].map(
      (list) =>
        new OwnedRows(
          list,
          columns.filter((column) => listOf(column) === list.name),
          from,
        ),
    );
  }

  async read(lines: readonly Row[], original?: object): Promise<Post> {
    const post = new Post(this.cells);
    const stray = original && lines.find((line) => this.isOfAnother(line, original));
    if (stray) {
      const message =
        'This row was exported from another record. Restore its key, or clear its {version} cell.';
      post.refuse(stray, undefined, new UnclearCell(t(message, { version: VERSION_HEADING })));
      return post;
    }
    for (const column of this.own) await this.readCells(lines, column, original, post);
    for (const list of this.lists) await list.read(lines, original, post);
    return post;
  }

  /** The owner's cell may be changed on any of its lines, or on all of them alike. */
  private async readCells(
    lines: readonly Row[],
    column: FileColumn,
    original: object | undefined,
    post: Post,
  ): Promise<void> {
    const { name } = column.field;
    const filled = lines.length > 1 ? lines.filter((line) => this.speaksFor(line, column, original)) : lines;
    let first: Row | undefined;
    for (const line of filled.length > 0 ? filled : [lines[0]]) {
      const said = await this.cells.says(line, column, original);
      if (said === undefined) continue;
      if (said instanceof UnclearCell) return post.refuse(line, column, said);
      if (first && String(said) !== String(post.values[name])) {
        const message = t('Row {row} gives the same record another value. Make them alike.', {
          row: first.number,
        });
        return post.refuse(line, column, new UnclearCell(message));
      }
      if (!first && line !== lines[0]) post.place(name, line);
      first ??= line;
      post.set(name, said);
      if (this.cells.withheld.has(column)) post.setsWithheld = true;
    }
  }

  /** Someone who adds a line need not repeat the owner's cells on it. On a line that was there, a blank clears the value. */
  private speaksFor(line: Row, column: FileColumn, original?: object): boolean {
    const isFilled = ({ index }: FileColumn): boolean => !isBlank(cellOfRow(line, index));
    if (isFilled(column) || !original) return isFilled(column);
    if (this.cells.versionOf(line)) return true;
    return (
      this.own.some((other) => !other.field.isKey && isFilled(other)) &&
      this.lists.some(({ columns }) => columns.some((other) => other.field.isKey && isFilled(other)))
    );
  }

  private isOfAnother(line: Row, original: object): boolean {
    const version = this.cells.versionOf(line);
    return this.own.some(
      ({ field }) =>
        field.isKey && version?.covers(field) && !version.had(field, readProperty(original, field.name)),
    );
  }
}
