import { isReadingOf, OFFSET_PREFIX, readingsOf } from '../../binding/repeated-hour.js';
import { Locale } from '../../locale/locale.js';
import type { BoundField } from '../bound-field.js';
import type { Html } from '../html.js';
import type { PageRender } from '../page-render.js';

/** For a time that comes twice as the clocks go back: the two to pick from, since its control holds no offset. */
export function repeatedHourChoice(page: PageRender, field: BoundField): Html | '' {
  const readings = field.kind === 'datetime' ? readingsOf(field.text, page.get(Locale)) : [];
  if (readings.length === 0) return '';
  const name = OFFSET_PREFIX + field.name;
  const picked = field.form.typed.get(name)?.[0];
  const options = readings.map((reading) => ({
    value: reading.offset,
    selected: picked ? picked === reading.offset : isReadingOf(reading, field.value),
  }));
  return page.partial('_repeated-hour', { field, name, options });
}
