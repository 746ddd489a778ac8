import { excerpt } from '../cells/unclear-cell.js';
import type { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import { formatValue } from '../model/values.js';
import { t } from '../support/translate.js';
import { readProperty } from '../support/types.js';
import type { FileColumn } from './columns.js';
import type { Row } from './read-table.js';
import type { CsvReport, PreviewRow } from './report.js';
import type { Change, RowChecker } from './row-checker.js';
import { isRowField, ownFieldOf } from './row-fields.js';

const RECORDS_SHOWN = 20;
const ROWS_SHOWN = 20;

/** One record, or one owned row, before and after. */
interface Subject {
  list?: Field;
  line: Row;
  before?: object;
  after?: object;
  /** What was entered, for a password. */
  entered?: object;
}

/** The first changes as they were understood, with the fields that the rules fill in and the file lacks. */
export function previewOf(
  changes: readonly Change[],
  columns: readonly FileColumn[],
  { workedOut, cells: { withheld } }: RowChecker,
  locale: Locale,
): Pick<CsvReport, 'headings' | 'preview'> {
  const more = workedOut.filter((field) => !columns.some((column) => column.field === field));
  const shown = [...columns, ...more.map((field) => ({ field, index: -1, heading: t(field.label) }))];

  const cellIn = (
    { list, line, before, after, entered }: Subject,
    column: FileColumn,
  ): PreviewRow['cells'][number] => {
    if ((isRowField(column.field) ? column.field.list.name : undefined) !== list?.name) return { text: '' };
    const field = ownFieldOf(column.field);
    const textIn = (record?: object): string =>
      record ? excerpt(formatValue(field, readProperty(record, field.name), locale)) : '';
    if (field.kind === 'password') return { text: textIn(entered) };
    if (withheld.has(column)) return { text: after ? excerpt(line.cells[column.index]) : '' };
    const text = textIn(after);
    return { text, before: !before || textIn(before) === text ? undefined : textIn(before) };
  };
  const rowFor = (subject: Subject): PreviewRow => ({
    row: subject.line.number,
    isNew: !subject.before,
    rowAction: subject.list && (!subject.before ? 'add' : subject.after ? 'update' : 'remove'),
    cells: shown.map((column) => cellIn(subject, column)),
  });

  // A removal cannot be seen in the file, so it is the last thing to leave out.
  const removes = ({ rows }: Change): boolean => rows.some(({ after }) => !after);
  const chosen = new Set(
    [...changes.filter(removes), ...changes.filter((change) => !removes(change))].slice(0, RECORDS_SHOWN),
  );
  const preview = changes
    .filter((change) => chosen.has(change))
    .flatMap(({ first: line, original, values, results, rows }) => [
      rowFor({ line, before: original, after: { ...original, ...values, ...results }, entered: values }),
      ...rows
        .filter((row, at) => at < ROWS_SHOWN || !row.after)
        .map((row) => rowFor({ ...row, line: row.line ?? line })),
    ]);
  return { headings: shown.map(({ heading }) => heading), preview };
}

/** For each list, how many of its rows are added, changed and removed. */
export function rowCountsOf(changes: readonly Change[]): string[] {
  const rows = changes.flatMap((change) => change.rows);
  const labels = new Map(rows.map(({ list }) => [list.name, t(list.label)]));
  return [...labels].map(([name, label]) => {
    const own = rows.filter(({ list }) => list.name === name);
    const [added, removed] = [
      own.filter(({ before }) => !before).length,
      own.filter(({ after }) => !after).length,
    ];
    const values = { label, added, removed, updated: own.length - added - removed };
    return t('{label}: {added} added, {updated} updated, {removed} removed.', values);
  });
}
