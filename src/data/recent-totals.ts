import { LRUCache } from 'lru-cache';
import type { DataSource } from 'typeorm';
import type { ModelMetadata } from '../model/model-metadata.js';
import { UnitOfWork } from './unit-of-work.js';
import { onWrite } from './write-hooks.js';

/** From here on, counting a list costs more than fetching its page. */
const LARGE = 20_000;
const KEPT_MS = 5000;

const byDatabase = new WeakMap<DataSource, RecentTotals>();

/** The totals of large lists, kept for a few seconds, or until a repository of this process writes to their model. */
export class RecentTotals {
  private readonly totals = new Map<ModelMetadata, LRUCache<string, number>>();

  static of(dataSource: DataSource): RecentTotals {
    if (!byDatabase.has(dataSource)) byDatabase.set(dataSource, new RecentTotals(dataSource));
    return byDatabase.get(dataSource) as RecentTotals;
  }

  private constructor(dataSource: DataSource) {
    onWrite(dataSource, ({ model }) =>
      UnitOfWork.of(dataSource).afterCommit(async () => this.totals.delete(model)),
    );
  }

  /** `question` must tell apart all that the total depends on, the scope too. */
  async get(model: ModelMetadata, question: string, count: () => Promise<number>): Promise<number> {
    // Taken before counting, so that a total which a write overtakes goes where nobody looks.
    const kept = this.totals.get(model) ?? new LRUCache<string, number>({ max: 100, ttl: KEPT_MS });
    this.totals.set(model, kept);
    const known = kept.get(question);
    if (known !== undefined) return known;
    const total = await count();
    if (total >= LARGE) kept.set(question, total);
    return total;
  }
}
