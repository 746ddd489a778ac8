import { LRUCache } from 'lru-cache';
import type { DataSource } from 'typeorm';
import type { ModelMetadata } from '../model/model-metadata.js';
import { entryOf, memo } from '../support/memo.js';
import { then, type Awaitable } from '../support/types.js';
import { UnitOfWork } from './unit-of-work.js';
import { onWrite } from './write-hooks.js';

/** From here on, counting a list costs more than fetching its page. */
export const LARGE = 20_000;
const KEPT_MS = 5000;

/** The counts and sums of large lists, kept for a few seconds, or until a repository of this process writes to their model. */
export class RecentTotals {
  private readonly totals = new Map<ModelMetadata, LRUCache<string, number | object>>();
  private writes = 0;

  static readonly of = memo((dataSource: DataSource) => new RecentTotals(dataSource));

  private constructor(dataSource: DataSource) {
    onWrite(dataSource, ({ model }) =>
      UnitOfWork.of(dataSource).afterCommit(async () => {
        this.writes++;
        this.totals.delete(model);
      }),
    );
  }

  /** For the writes of other processes. */
  forget(hasChanged: (model: ModelMetadata) => boolean): void {
    for (const model of this.totals.keys()) if (hasChanged(model)) this.totals.delete(model);
  }

  /** `question` must tell apart all that the total depends on, the scope too. */
  get<Total extends number | object>(
    model: ModelMetadata,
    question: string,
    count: () => Awaitable<Total>,
    rowsBehind: (total: Total) => number,
  ): Awaitable<Total> {
    const known = this.totals.get(model)?.get(question) as Total | undefined;
    if (known !== undefined) return known;
    const { writes } = this;
    return then(count(), (total) => {
      // A total that a write has overtaken is not kept.
      if (rowsBehind(total) >= LARGE && writes === this.writes)
        entryOf(this.totals, model, () => new LRUCache({ max: 100, ttl: KEPT_MS })).set(question, total);
      return total;
    });
  }
}
