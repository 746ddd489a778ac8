import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { Logger } from '@nestjs/common';
import type { ModelMetadata, RecordKey } from '../model/model-metadata.js';
import { entryOf } from '../support/memo.js';
import { Mutex } from '../support/mutex.js';

type Rows = Map<RecordKey, object>;

/** What is committed, or what one transaction has written over that. */
interface Layer {
  tables: Map<ModelMetadata, Rows>;
  /** The transactions inside it take turns. */
  turns: Mutex;
  afterCommit: (() => unknown)[];
  outer?: Layer;
  isOpen: boolean;
}

/** One for all memories, since each of these slows every promise of the process. */
const current = new AsyncLocalStorage<ReadonlyMap<MemoryTransactions, Layer>>();

const newLayer = (outer?: Layer): Layer => ({
  tables: new Map(),
  turns: new Mutex(),
  afterCommit: [],
  outer,
  isOpen: true,
});

/** The rows of a memory. A transaction writes to copies of its tables, which nobody else sees until it commits. */
export class MemoryTransactions {
  private readonly committed = newLayer();

  read(model: ModelMetadata): ReadonlyMap<RecordKey, object> {
    let layer: Layer | undefined = this.layer;
    while (layer && !layer.tables.has(model)) layer = layer.outer;
    return layer?.tables.get(model) ?? new Map();
  }

  /** A stored row is replaced, never changed. */
  write(model: ModelMetadata): Rows {
    return entryOf(this.layer.tables, model, () => new Map(this.read(model)));
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.layer;
    const inner = newLayer(outer);
    const result = await outer.turns.run(async () => {
      try {
        const value = await current.run(new Map(current.getStore()).set(this, inner), work);
        for (const [model, rows] of inner.tables) outer.tables.set(model, rows);
        return value;
      } finally {
        inner.isOpen = false;
      }
    });
    for (const task of inner.afterCommit) await this.afterCommit(task);
    return result;
  }

  async afterCommit(task: () => unknown): Promise<void> {
    const { layer } = this;
    if (layer !== this.committed) return void layer.afterCommit.push(AsyncResource.bind(task));
    try {
      await task();
    } catch (error) {
      new Logger('UnitOfWork').error(error);
    }
  }

  private get layer(): Layer {
    let layer = current.getStore()?.get(this);
    while (layer && !layer.isOpen) layer = layer.outer;
    return layer ?? this.committed;
  }
}
