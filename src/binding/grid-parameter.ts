import { readableFields } from '../records/access/fields.js';
import { mayReadField } from '../records/access/rights.js';
import { DEFAULT_PAGE_SIZE, type GridQuery } from '../records/page.js';
import { listFieldsOf } from '../records/reading.js';
import { RequestValues } from '../http/request-values.js';
import { answerViewChange } from '../lists/view-changes.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { LIST_STATE } from '../routing/urls.js';
import { checkLimit } from '../support/limits.js';
import type { Services } from '../support/services.js';
import type { FieldPath, ModelClass } from '../support/types.js';
import { answerLookUp, LOOK_UP_FIELD, readSearch, SEARCH_PREFIX } from './look-up.js';
import type { ActionContext } from '../context/action-context.js';
import { parameterFrom } from '../context/parameters.js';
import { readArchived } from './read-archived.js';
import { readFilters } from './read-filters.js';
import { readGroups } from './read-groups.js';

const LAST_PAGE = 1_000_000_000;

export type GridOptions<T> = Pick<GridQuery<T>, 'fields' | 'sort' | 'dir' | 'size' | 'prefix'>;

/**
 * A `GridQuery` from `?page=`, `size=`, `sort=`, `dir=`, `q=`, `filter.<field>=`, and the same with `.none`, `.from`, `.to` or `.period`.
 * `fields` limits what can be sorted, searched and filtered by; `sort`, `dir` and `size` are defaults;
 * `prefix` goes before each of those names, for a page with several grids.
 */
export function FromGrid<T extends object>(
  type: ModelClass<T>,
  options: GridOptions<T> = {},
): ParameterDecorator {
  return parameterFrom({
    shows: { type, as: 'list', fields: options.fields, prefix: options.prefix },
    uses: { type, as: 'list' },
    prepare: () => gridBinder(ModelMetadata.of<object>(type), options as object),
  });
}

export function gridBinder(
  model: ModelMetadata,
  options: GridOptions<object>,
): (context: ActionContext) => GridQuery<object> {
  const listed = listFieldsOf(model, options.fields);
  const sortField = options.sort && model.findField(options.sort);
  const filterPrefix = `${options.prefix ?? ''}filter.`;
  return (context) => {
    const { query } = context.state;
    const fields = readableFields(model, listed);
    const defaults =
      sortField && !mayReadField(model, sortField)
        ? { ...options, sort: undefined, dir: undefined }
        : options;
    const asked = query.first(LOOK_UP_FIELD);
    if (asked?.startsWith(filterPrefix)) {
      const field = fields.find(({ name }) => asked === filterPrefix + name);
      answerLookUp(context, asked, field, readSearch(query.first(SEARCH_PREFIX + asked)));
    }
    answerViewChange(context, options.prefix ?? '');
    // A link from the list to its export brings the list's state in one value.
    const carried = query.first(LIST_STATE);
    const values = carried ? RequestValues.fromQuery(new URLSearchParams(carried)) : query;
    const last = values.first(`${options.prefix ?? ''}after`);
    const after = last && model.keys.length > 0 ? model.parseKey(last) : undefined;
    return Object.assign(readGridQuery(values, fields, defaults, context), {
      after,
      ...readArchived(model, values.first(`${options.prefix ?? ''}archived`)),
      ...readGroups(model, values, options.prefix ?? '', context),
      recentTotal: true,
      shownLists: context.onlyShows?.lists,
    });
  };
}

export function readGridQuery(
  values: RequestValues,
  fields: readonly Field[],
  options: GridOptions<object>,
  services: Pick<Services, 'get'>,
): GridQuery<object> {
  const { prefix = '' } = options;
  const text = (name: string): string | undefined => values.first(prefix + name);
  const asked = text('sort');
  const sort = fields.find(({ name, kind }) => name === asked && !kinds[kind].list)?.name as
    FieldPath<object> | undefined;
  const descending = /^desc(ending)?$/i.test(text('dir') ?? (sort ? '' : (options.dir ?? '')));

  const size = countIn(text('size'));
  // The action's own size comes back in its links.
  if (size && size !== options.size) checkLimit('pageSize', size);

  return Object.assign(
    {},
    options,
    {
      page: Math.min(countIn(text('page')) ?? 1, LAST_PAGE),
      size: size ?? options.size ?? DEFAULT_PAGE_SIZE,
      sort: sort ?? options.sort,
      dir: descending ? 'desc' : 'asc',
      q: readSearch(text('q')),
    } as const,
    readFilters(values, fields, prefix, services),
  );
}

function countIn(text: string | undefined): number | undefined {
  return /^0*[1-9]\d*$/.test(text ?? '') ? Number(text) : undefined;
}
