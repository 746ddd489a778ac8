import { AsyncResource } from 'node:async_hooks';
import { Readable } from 'node:stream';
import { kebabCase } from 'change-case';
import type { ActionContext } from '../context/action-context.js';
import { parametersOf } from '../context/parameters.js';
import type { GridQuery } from '../records/page.js';
import { Repositories, showing } from '../records/repository.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { Locale } from '../locale/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { DeferredResult } from '../pipeline/deferred-result.js';
import type { ActionResult } from '../results/action-result.js';
import { file } from '../results/file-result.js';
import { RouteTable } from '../routing/route-table.js';
import { readProperty, type FieldPath, type ModelClass } from '../support/types.js';
import { allRecords } from './all-records.js';
import { guard, linesOf } from '../cells/cell-text.js';
import { cellFieldsOf, Headings, ruledFieldsOf } from './columns.js';
import { permissionTo } from './permissions.js';
import { cellOf, delimiterFor } from './write-cells.js';

const ROWS_PER_CHUNK = 200;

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
    const chunks = chunksOf(context, model, fields, query as object);
    // Up to here a failure can still get an error page.
    const first = await chunks.next();
    const body = Readable.from(inThisRequest(chunks), { objectMode: false });
    body.unshift(first.value);
    context.response.once('close', () => body.destroy());
    return file(body, { name, type: 'text/csv; charset=utf-8' });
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

/** A stream asks for more from its socket's events, where no request, and so no scope, would be current. */
function inThisRequest<T>(items: AsyncGenerator<T>): AsyncIterable<T> {
  const next = AsyncResource.bind(() => items.next());
  return { [Symbol.asyncIterator]: () => ({ next, return: () => items.return(undefined) }) };
}

async function* chunksOf(
  context: ActionContext,
  model: ModelMetadata,
  fields: readonly Field[],
  query: GridQuery<object>,
): AsyncGenerator<string> {
  const locale = context.get(Locale);
  const maySee = permissionTo(context, model, 'read');
  const headings = new Headings(model, cellFieldsOf(model));
  const cellFor = (record: object, field: Field): string => {
    const cell = cellOf(field, readProperty(record, field.name), locale);
    return kinds[field.kind].numeric ? cell : guard(cell);
  };

  // Without the byte-order mark, Excel reads UTF-8 as a Windows code page.
  let start = '\uFEFF';
  let rows = [fields.map((field) => guard(headings.headingOf(field)))];
  const repository = context.get(Repositories).of(model.type);
  const names = fields.map(({ name }) => name);
  for await (const record of allRecords(repository, showing(repository, query, names))) {
    if ((await maySee(record)) === true) rows.push(fields.map((field) => cellFor(record, field)));
    if (rows.length < ROWS_PER_CHUNK) continue;
    yield start + linesOf(rows, delimiterFor(locale));
    [start, rows] = ['', []];
  }
  yield start + linesOf(rows, delimiterFor(locale));
}
