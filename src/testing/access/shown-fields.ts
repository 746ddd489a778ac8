import { Form } from '../../binding/form.js';
import { cellFieldsOf } from '../../csv/cell-fields.js';
import { Headings } from '../../csv/columns.js';
import { rowFieldsOf } from '../../csv/row-fields.js';
import { pathOf } from '../../factories/blanks.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf } from '../../model/values.js';
import { readProperty } from '../../support/types.js';
import type { TestResponse } from '../test-response.js';

/** Whether the answer holds the field: in what its view was given, in a control, in JSON or as a column. */
export async function shows(response: TestResponse, model: ModelMetadata, path: string): Promise<boolean> {
  const type = response.headers.get('content-type') ?? '';
  if (/csv|spreadsheet/.test(type)) {
    const headings = new Headings(model, [...cellFieldsOf(model), ...rowFieldsOf(model)]);
    const columns = Object.keys((await response.rows())[0] ?? {});
    return headings.fields.some(
      (field) => isIn(field.name, path) && columns.includes(headings.headingOf(field)),
    );
  }
  const given = type.includes('json') ? JSON.parse(response.text) : response.outcome.view?.model;
  // A new record's draft has the class's defaults, which are no secret.
  const subject = given instanceof Form ? readProperty(given, 'original') : given;
  const records = subject instanceof model.type ? [subject] : itemsOf(subject?.items ?? subject);
  return offers(response, path) || records.some((record) => holds(record, path.split('.')));
}

/** Whether a form that posts lets the user enter the field. */
export function offers({ $ }: TestResponse, path: string): boolean {
  return $('form[method=post] [name]:not([disabled], [readonly])')
    .toArray()
    .some(({ attribs }) => isIn(pathOf(attribs.name), path));
}

function isIn(name: string, path: string): boolean {
  return name === path || name.startsWith(`${path}.`);
}

function holds(holder: object, [name, ...rest]: string[]): boolean {
  const value = readProperty(holder, name);
  return rest.length === 0 ? value !== undefined : itemsOf(value).some((inner) => holds(inner, rest));
}
