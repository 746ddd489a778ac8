import type { Repository } from 'typeorm';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import type { ModelClass } from '../support/types.js';
import { DEFAULT_PAGE_SIZE, pageCountOf, type GridQuery, type Page, type Range } from './page.js';
import { RecordQuery } from './record-query.js';

export function modelOf<T extends object>(table: Repository<T>): ModelMetadata<T> {
  return ModelMetadata.of(table.metadata.target as ModelClass<T>);
}

/** The fields that a list can search, sort and filter by. */
export function listFieldsOf(model: ModelMetadata, names?: readonly string[]): Field[] {
  const fields = names?.map((name) => model.field(name)) ?? model.fields;
  return fields.filter(({ kind }) => kind !== 'password' && kind !== 'collection');
}

/** One page of a TypeORM repository, in one query; and a count, unless the page shows where the list ends. */
export async function findPage<T extends object>(
  table: Repository<T>,
  query: GridQuery<T> = {},
): Promise<Page<T>> {
  const model = modelOf(table);
  const { size = DEFAULT_PAGE_SIZE, q = '', filters = {}, ranges = {} } = query;

  const matching = (): RecordQuery<T> => {
    const rows = new RecordQuery(table.manager, model).search(q, listFieldsOf(model, query.fields));
    for (const [name, value] of Object.entries(filters)) rows.where(model.field(name), value);
    for (const [name, range] of Object.entries<Range | undefined>(ranges))
      rows.between(model.field(name), range);
    return rows;
  };
  const fetch = (page: number): Promise<T[]> =>
    matching()
      .sort(query.sort ? model.field(query.sort) : model.key, query.dir === 'desc' ? 'DESC' : 'ASC')
      .records((page - 1) * size, size);

  let page = query.page ?? 1;
  let items = await fetch(page);
  const endsHere = items.length < size && (items.length > 0 || page === 1);
  const total = endsHere || query.uncounted ? (page - 1) * size + items.length : await matching().count();
  if (items.length === 0 && page > 1 && !query.uncounted)
    items = await fetch((page = pageCountOf({ total, size })));
  return { type: model.type, items, total, page, size, query };
}

export async function findRecord<T extends object>(table: Repository<T>, key: RecordKey): Promise<T | null> {
  const model = modelOf(table);
  const [record] = await new RecordQuery(table.manager, model).where(model.key, key).records();
  return record ?? null;
}
