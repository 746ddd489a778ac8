import { matchesWith, type Matches } from '../matches.js';
import type { GridQuery } from '../page.js';
import { pagedRecords, type Lister } from './paged-records.js';

/** Asked of the repository's own `page`, so that whatever narrows its list narrows a summary too. */
export async function sourceOf(
  repository: Lister,
  conditions: GridQuery<object>,
): Promise<Matches['source']> {
  const { items } = await repository.page({ ...conditions, size: 1, uncounted: true, matchesOnly: true });
  return matchesWith(items)?.source ?? { records: pagedRecords(repository, conditions) };
}
