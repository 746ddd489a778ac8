import type { CrudRepository } from './repository.js';
import type { Scope } from './scope.js';

/** The repository with its lists kept to the choices that a `@ChoicesWhere` allows. */
export function narrowed(
  repository: CrudRepository<object>,
  within: Scope<object> | undefined,
): CrudRepository<object> {
  if (!within) return repository;
  const reading: Partial<CrudRepository<object>> = {
    type: repository.type,
    page: (query) => repository.page({ ...query, within }),
    find: (key) => repository.find(key),
  };
  return reading as CrudRepository<object>;
}
