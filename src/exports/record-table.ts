import { columnFor, type TableColumn, type TableRow } from '../cells/table-column.js';
import type { ActionContext } from '../context/action-context.js';
import { cellFieldsOf } from '../csv/cell-fields.js';
import { Headings } from '../csv/columns.js';
import { permissionTo } from '../csv/permissions.js';
import { rowFieldsOf } from '../csv/row-fields.js';
import { VERSION_HEADING, versionWriter } from '../csv/row-version.js';
import { cellOf } from '../csv/write-cells.js';
import { Locale } from '../locale/locale.js';
import type { Field } from '../model/field.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { itemsOf } from '../model/values.js';
import { readProperty } from '../support/types.js';
import type { OutputTable } from '../tables/table-file.js';
import type { ExportedFields } from './exported-fields.js';

const VERSION: TableColumn = { heading: VERSION_HEADING, type: 'text', isMuted: true };

/** A line for each owned row, with its owner's cells repeated. A record that owns none has one line. */
export function recordTable(
  context: ActionContext,
  model: ModelMetadata,
  { own, once, lists, cells, hasVersion }: ExportedFields,
  records: AsyncIterable<object>,
): Pick<OutputTable, 'columns' | 'rows'> {
  const locale = context.get(Locale);
  // A heading must not be taken for a field that is left out either.
  const others = hasVersion
    ? rowFieldsOf(model).filter(({ name }) => !cells.some((cell) => cell.name === name))
    : [];
  const headings = new Headings(model, [...cellFieldsOf(model), ...cells, ...others]);
  const columns = [...own, ...cells].map((field) => columnFor(field, headings.headingOf(field)));
  const valueOf = (holder: object, field: Field, index: number): unknown => {
    const value = readProperty(holder, field.name);
    return columns[index].type === 'text' ? cellOf(field, value, locale) : value;
  };

  async function* rows(): AsyncGenerator<TableRow> {
    const maySee = permissionTo(context, model, 'read');
    const versionsOf = hasVersion ? versionWriter([...own, ...cells]) : undefined;
    for await (const record of records) {
      if ((await maySee(record)) !== true) continue;
      const start = own.map((field, index) => valueOf(record, field, index));
      const versionOf = versionsOf?.(record);
      const lineOf = (list?: Field, row?: object): TableRow => [
        ...start,
        ...cells.map((each, at) =>
          row && each.list === list ? valueOf(row, each.cell, own.length + at) : null,
        ),
        versionOf?.(list, row),
      ];
      const lines = lists.flatMap((list) =>
        itemsOf(readProperty(record, list.name)).map((row) => lineOf(list, row)),
      );
      if (lines.length === 0) yield lineOf();
      for (const [place, line] of lines.entries())
        yield place === 0 ? line : line.map((value, index) => (once.includes(own[index]) ? null : value));
    }
  }
  return { columns: hasVersion ? [...columns, VERSION] : columns, rows: rows() };
}
