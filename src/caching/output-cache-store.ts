import { LRUCache } from 'lru-cache';

export interface CachedOutput {
  headers: Record<string, string>;
  body: string;
  tags: readonly string[];
  /** In milliseconds since 1970. */
  expiresAt: number;
  /** @internal What the store's `stampOf` gave before the output was rendered. */
  stamp?: string;
}

/** Where `@OutputCache` keeps pages. Provide this class in any module to replace the one in memory. */
export abstract class OutputCacheStore {
  abstract get(key: string): Promise<CachedOutput | undefined>;
  abstract set(key: string, output: CachedOutput): Promise<void>;
  /** Removes every entry that has the tag. */
  abstract evict(tag: string): Promise<void>;
  /** @internal For a store that instances share: a text that changes whenever any of them evicts one of the tags. */
  stampOf?(tags: readonly string[]): Promise<string | undefined>;
}

const ENTRY_OVERHEAD = 500;

/** Drops the least recently used entries to stay within its size. */
export class MemoryOutputCacheStore extends OutputCacheStore {
  private readonly entries: LRUCache<string, CachedOutput>;
  private readonly keysByTag = new Map<string, Set<string>>();

  constructor(maxBytes: number) {
    super();
    this.entries = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ body }) => body.length * 2 + ENTRY_OVERHEAD,
      onInsert: ({ tags }, key) =>
        tags.forEach((tag) =>
          this.keysByTag.set(tag, (this.keysByTag.get(tag) ?? new Set<string>()).add(key)),
        ),
      dispose: ({ tags }, key) => tags.forEach((tag) => this.keysByTag.get(tag)?.delete(key)),
    });
  }

  async get(key: string): Promise<CachedOutput | undefined> {
    return this.entries.get(key);
  }

  async set(key: string, output: CachedOutput): Promise<void> {
    this.entries.set(key, output);
  }

  async evict(tag: string): Promise<void> {
    for (const key of [...(this.keysByTag.get(tag) ?? [])]) this.entries.delete(key);
  }
}
