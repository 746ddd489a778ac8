import { BadRequestException } from '@nestjs/common';
import { DEFAULT_PAGE_SIZE, type GridQuery } from '../data/page.js';
import { listFieldsOf } from '../data/reading.js';
import type { RequestValues } from '../http/request-values.js';
import { readText, Unreadable } from '../model/conversion.js';
import type { Field } from '../model/field.js';
import { Locale } from '../model/locale.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { FieldName, ModelClass } from '../support/types.js';
import { parameterFrom } from './parameters.js';
import { readField } from './read-field.js';

const LARGEST_PAGE = 200;
const LONGEST_SEARCH = 200;
const LAST_PAGE = 1_000_000_000;

export type GridOptions<T> = Pick<GridQuery<T>, 'fields' | 'sort' | 'dir' | 'size'>;

/**
 * A `GridQuery` from `?page=`, `size=`, `sort=`, `dir=`, `q=` and `filter.<field>=`.
 * `fields` limits what can be sorted, searched and filtered by; `sort`, `dir` and `size` are defaults.
 */
export function FromGrid<T extends object>(
  type: ModelClass<T>,
  options: GridOptions<T> = {},
): ParameterDecorator {
  return parameterFrom({
    shows: { type, as: 'list' },
    prepare() {
      const fields = listFieldsOf(ModelMetadata.of<object>(type), options.fields);
      return (context): GridQuery<T> => {
        const { query } = context.state;
        const sort = fields.find(({ name }) => name === query.first('sort'))?.name as
          FieldName<T> | undefined;
        const descending = /^desc(ending)?$/i.test(query.first('dir') ?? (sort ? '' : (options.dir ?? '')));
        return {
          page: countIn(query.first('page'), 1, LAST_PAGE),
          size: countIn(query.first('size'), options.size ?? DEFAULT_PAGE_SIZE, LARGEST_PAGE),
          sort: sort ?? options.sort,
          dir: descending ? 'desc' : 'asc',
          q: searchIn(query),
          filters: filtersIn(query, fields, context.get(Locale)) as GridQuery<T>['filters'],
          fields: options.fields,
        };
      };
    },
  });
}

function countIn(text: string | undefined, fallback: number, most: number): number {
  return /^0*[1-9]\d*$/.test(text ?? '') ? Math.min(Number(text), most) : fallback;
}

function searchIn(query: RequestValues): string {
  const text = readText(query.first('q')?.trim() ?? '');
  if (text instanceof Unreadable) throw new BadRequestException(`The search ${text.reason}.`);
  if (text.length > LONGEST_SEARCH)
    throw new BadRequestException(`A search can have at most ${LONGEST_SEARCH} characters.`);
  return text;
}

function filtersIn(query: RequestValues, fields: readonly Field[], locale: Locale): Record<string, unknown> {
  const filters = fields.flatMap((field) => {
    const posted = query.getExactly(`filter.${field.name}`);
    const value = posted ? readField(field, posted, { locale, allowMarkup: true }) : null;
    if (value instanceof Unreadable)
      throw new BadRequestException(`The filter on ${field.label} ${value.reason}.`);
    return value === null ? [] : [[field.name, value]];
  });
  return Object.fromEntries(filters);
}
