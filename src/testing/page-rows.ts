import type { CheerioAPI } from 'cheerio';
import { REMOVE_FIELD } from '../binding/form-rows.js';
import { PurlinError } from '../support/errors.js';

/** Makes a form's table have so many rows, as a person would: by adding blank ones, and removing the last ones. */
export function setRowCount($: CheerioAPI, name: string, count: number): void {
  const table = $('[data-rows]').filter((_, element) => $(element).attr('data-rows') === name);
  if (table.length === 0) throw new PurlinError(`The form has no table of rows "${name}".`);
  const blank = table.find('template').first().html() ?? '';
  const boxes = table
    .find('input[type=checkbox]')
    .toArray()
    .map((element) => $(element))
    .filter((box) => box.attr('name')?.endsWith(`].${REMOVE_FIELD}`));
  const shown = new Map(boxes.map((box) => [Number(/(\d+)\]\.\w+$/.exec(box.attr('name')!)?.[1]), box]));
  for (const [index, box] of shown) box.prop('checked', index >= count);
  for (let index = 0; index < count; index++) {
    if (!shown.has(index))
      table
        .find('tbody')
        .first()
        .append(blank.replaceAll('__index__', String(index)));
  }
}
