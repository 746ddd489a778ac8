import { kebabCase } from 'change-case';
import { Selection } from '../binding/selection.js';
import type { ActionContext } from '../context/action-context.js';
import { allRecords } from '../csv/all-records.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import { loadDeferredLists } from '../records/deferred-lists.js';
import type { GridQuery } from '../records/page.js';
import { Repositories, showing } from '../records/repository.js';
import type { ActionResult } from '../results/action-result.js';
import { formatAskedBy, tableFile } from '../tables/table-file.js';
import { t } from '../support/translate.js';
import type { FieldPath, ModelClass } from '../support/types.js';
import { exportedFieldsOf, type ExportedFields } from './exported-fields.js';
import { recordTable } from './record-table.js';

export interface CsvExportOptions<T> {
  /**
   * The columns, after the key. If they are the allow-list of a form of the controller's, the derived fields are added.
   * Default: the query's `fields`, or else all that fit in a cell.
   */
  fields?: readonly FieldPath<T>[];
  /** What the browser saves it as. Default: `order-lines.csv`. */
  name?: string;
}

export interface ListExportOptions<T> extends CsvExportOptions<T> {
  /** Further columns, for fields that no form sets. An import passes over them. */
  readOnly?: readonly FieldPath<T>[];
  /** What the browser saves it as, before the extension. Default: `order-lines`. */
  name?: string;
  /** Default: `csv` if the request's path ends in `.csv`, and otherwise `xlsx`. */
  format?: 'csv' | 'xlsx';
  /** Gives each owned row a line of its own. Default: in a workbook, but not in a CSV file. */
  ownedRows?: boolean;
  /** With `false`, each record is one line, without its owned rows and the column `_version`. */
  roundTrip?: boolean;
}

/**
 * Every row that a query matches, on any page, or the rows that were ticked, as a workbook or a CSV file.
 * `@FromCsv` takes either back.
 *
 * @example
 * \@Get(['export.csv', 'export.xlsx'])
 * export(\@FromGrid(Order) query: GridQuery<Order>) {
 *   return listExport(Order, query, { fields });
 * }
 */
export function listExport<T extends object>(
  type: ModelClass<T>,
  rows: GridQuery<T> | Selection<T> = {},
  options: ListExportOptions<NoInfer<T>> = {},
): ActionResult {
  if (rows instanceof Selection && !rows.isValid) return rows.confirmation('Export');
  return exportOf(type, rows as object, { roundTrip: true, ...(options as object) });
}

/** As `listExport`, but always a CSV file with one line for each record. */
export function csvExport<T extends object>(
  type: ModelClass<T>,
  query: GridQuery<T> = {},
  options: CsvExportOptions<NoInfer<T>> = {},
): ActionResult {
  return exportOf(type, query as object, { fields: options.fields as never, format: 'csv' }, options.name);
}

function exportOf(
  type: ModelClass,
  rows: GridQuery<object> | Selection<object>,
  options: ListExportOptions<object>,
  fileName?: string,
): ActionResult {
  const model = ModelMetadata.of(type);
  const { name = kebabCase(model.pluralLabel) } = options;
  return new DeferredResult('file', (context) => {
    const { format = formatAskedBy(context.request) } = options;
    const query = rows instanceof Selection ? queryFor(model, rows) : rows;
    const fields = exportedFieldsOf(context, model, query, { ownedRows: format === 'xlsx', ...options });
    const records = rows instanceof Selection ? ticked(rows) : matches(context, model, query, fields);
    const table = recordTable(context, model, fields, records);
    return tableFile(context, format, { name, title: t(model.pluralLabel), ...table }, fileName);
  });
}

function matches(
  context: ActionContext,
  { type }: ModelMetadata,
  query: GridQuery<object>,
  { own, lists }: ExportedFields,
): AsyncIterable<object> {
  const repository = context.get(Repositories).of(type);
  const names = [...own, ...lists].map(({ name }) => name);
  return allRecords(repository, showing(repository, query, names));
}

async function* ticked({ records }: Selection<object>): AsyncGenerator<object> {
  for (const record of records) {
    await loadDeferredLists(record);
    yield record;
  }
}

/** That of the list which the rows could have been ticked in. */
function queryFor({ archiveField }: ModelMetadata, { records }: Selection<object>): GridQuery<object> {
  const hasArchived = archiveField && records.some((record) => Reflect.get(record, archiveField.name));
  return hasArchived ? { archived: 'also' } : {};
}
