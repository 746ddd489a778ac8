import { kebabCase } from 'change-case';
import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import type { GridQuery } from '../records/page.js';
import { Repositories, showing } from '../records/repository.js';
import type { Field } from '../model/field.js';
import { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import type { ActionResult } from '../results/action-result.js';
import { RouteTable } from '../routing/route-table.js';
import { readProperty, type FieldPath, type ModelClass } from '../support/types.js';
import { allRecords } from './all-records.js';
import { columnFor, type TableRow } from '../cells/table-column.js';
import { tableFile } from '../tables/table-file.js';
import { cellFieldsOf, Headings, ruledFieldsOf } from './columns.js';
import { permissionTo } from './permissions.js';
import { cellOf } from './write-cells.js';

export interface CsvExportOptions<T> {
  /**
   * The columns, after the key. If they are the allow-list of a form of the controller's, the derived fields are added.
   * Default: the query's `fields`, or else all that fit in a cell.
   */
  fields?: readonly FieldPath<T>[];
  /** What the browser saves it as. Default: `order-lines.csv`. */
  name?: string;
}

/** Every row that `query` matches, on any page, as a file that spreadsheets open and `@FromCsv` takes back. */
export function csvExport<T extends object>(
  type: ModelClass<T>,
  query: GridQuery<T> = {},
  options: CsvExportOptions<NoInfer<T>> = {},
): ActionResult {
  const model = ModelMetadata.of<object>(type);
  const named = cellFieldsOf(model, options.fields ?? query.fields);
  const { name = `${kebabCase(model.pluralLabel)}.csv` } = options;

  return new DeferredResult('file', async (context) => {
    const fields = (
      isFormsList(context, model, options.fields) ? withRuledFields(model, named) : named
    ).filter((field) => !isWithheld(model, field) && (field !== model.archiveField || query.archived));
    const headings = new Headings(model, cellFieldsOf(model));
    const columns = fields.map((field) => columnFor(field, headings.headingOf(field)));
    const rows = rowsOf(context, model, fields, query as object);
    return tableFile(context, 'csv', { name, title: name, columns, rows }, name);
  });
}

/** Any other list was written for the file, and may leave a field out on purpose. */
function isFormsList(context: ActionContext, { type }: ModelMetadata, names?: readonly string[]): boolean {
  return context
    .get(RouteTable)
    .actionsOf(context.action.controller)
    .flatMap(parametersOf)
    .some(
      ({ binds }) =>
        binds?.type === type && binds.fields.length > 0 && String(binds.fields) === String(names),
    );
}

/** A form's allow-list lacks what the rules fill in. */
function withRuledFields(model: ModelMetadata, named: Field[]): Field[] {
  const added = ruledFieldsOf(model).filter((field) => !named.includes(field));
  if (added.length === 0) return named;
  const inOrder = cellFieldsOf(model).filter((field) => named.includes(field) || added.includes(field));
  return [...new Set([...model.keys, ...inOrder])];
}

async function* rowsOf(
  context: ActionContext,
  model: ModelMetadata,
  fields: readonly Field[],
  query: GridQuery<object>,
): AsyncGenerator<TableRow> {
  const locale = context.get(Locale);
  const maySee = permissionTo(context, model, 'read');
  const repository = context.get(Repositories).of(model.type);
  const names = fields.map(({ name }) => name);
  const isText = fields.map((field) => columnFor(field, '').type === 'text');
  for await (const record of allRecords(repository, showing(repository, query, names))) {
    if ((await maySee(record)) !== true) continue;
    yield fields.map((field, index) => {
      const value = readProperty(record, field.name);
      return isText[index] ? cellOf(field, value, locale) : value;
    });
  }
}
