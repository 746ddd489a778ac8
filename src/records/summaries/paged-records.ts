import { ModelMetadata } from '../../model/model-metadata.js';
import { pageCountOf, type GridQuery } from '../page.js';
import type { CrudRepository } from '../repository.js';

export type Lister = Pick<CrudRepository<object>, 'type' | 'page'>;

const SIZE = 500;

/** Every record of a list, from a repository whose pages say nothing of the others. */
export async function* pagedRecords(repository: Lister, query: GridQuery<object>): AsyncGenerator<object> {
  const model = ModelMetadata.of(repository.type);
  const seen = new Set<unknown>();
  for (let number = 1; ; number++) {
    const page = await repository.page({ ...query, page: number, size: SIZE });
    const before = seen.size;
    if (page.page < number) return;
    for (const record of page.items) {
      const id = model.keys.length > 0 ? model.keyOf(record) : record;
      if (!seen.has(id)) yield record;
      seen.add(id);
    }
    // A repository that drops records from a page may have cut its total to fit, so the total alone does not end it.
    if (number >= pageCountOf(page) && (seen.size === before || model.keys.length === 0)) return;
  }
}
