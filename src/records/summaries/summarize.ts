import type { CrudRepository } from '../repository.js';
import type {
  AnySummaryQuery,
  Figures,
  FigureValues,
  GroupName,
  GroupValues,
  SummaryQuery,
} from './query.js';
import type { Summary } from './summary.js';

/**
 * Groups the records that the repository lists for the actor, and works out figures for each group and for them all.
 *
 * @example
 * const { rows, total } = await summarize(this.invoices, {
 *   filters: { status: 'paid' },
 *   by: ['customer', 'issued:month'],
 *   figures: { invoices: 'count', total: { sum: 'total' } },
 * });
 */
export async function summarize<
  T extends object,
  const Wanted extends Figures<T>,
  const By extends GroupName<T> = never,
>(
  repository: CrudRepository<T>,
  query: SummaryQuery<NoInfer<T>, By, Wanted>,
): Promise<Summary<T, GroupValues<T, By>, FigureValues<T, Wanted>>> {
  const { workOut } = await import('./work-out.js');
  const summary = await workOut(
    repository as unknown as CrudRepository<object>,
    query as unknown as AnySummaryQuery,
  );
  return summary as unknown as Summary<T, GroupValues<T, By>, FigureValues<T, Wanted>>;
}
