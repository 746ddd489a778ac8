import type { Reply } from '../http/reply.js';
import { Redis } from '../instances/redis.js';
import type { Services } from '../support/services.js';
import { MemoryOutputCacheStore, OutputCacheStore } from './output-cache-store.js';
import { tagName, type CacheTag, type OutputCacheOptions } from './output-cache.js';
import { RedisOutputCacheStore } from './redis-output-cache-store.js';

export interface CacheOptions {
  /** How much memory cached output may take, in this process or in Redis. Default: 64 MB. */
  maxBytes?: number;
}

/** What `@OutputCache` has kept. Inject it to evict a tag. */
export class CachedOutputs {
  private readonly evictions = new Map<string, number>();
  private chosenStore?: OutputCacheStore;

  /** @internal */
  constructor(
    private readonly services: Services,
    private readonly options: CacheOptions = {},
  ) {}

  async evict(...tags: CacheTag[]): Promise<void> {
    for (const tag of tags.map(tagName)) {
      this.evictions.set(tag, (this.evictions.get(tag) ?? 0) + 1);
      await this.store.evict(tag);
    }
  }

  /** @internal */
  async find(key: string): Promise<Reply | undefined> {
    const output = await this.store.get(key);
    if (!output || output.expiresAt <= Date.now()) return undefined;
    return { status: 200, headers: { ...output.headers }, body: output.body };
  }

  /** @internal Call it before rendering: output that a write overtook meanwhile is then not kept. */
  async keeperOf(
    key: string,
    { duration, tags: given = [] }: OutputCacheOptions,
  ): Promise<(reply: Reply) => Promise<void>> {
    const tags = given.map(tagName);
    const count = (): string => tags.map((tag) => this.evictions.get(tag)).join();
    const before = count();
    const stamp = await this.store.stampOf?.(tags);
    return async ({ headers, body }) => {
      if (typeof body !== 'string' || count() !== before) return;
      await this.store.set(key, {
        headers: { ...headers },
        body,
        tags,
        stamp,
        expiresAt: Date.now() + duration * 1000,
      });
    };
  }

  private get store(): OutputCacheStore {
    const { maxBytes = 64 * 1024 * 1024 } = this.options;
    const redis = this.services.get(Redis);
    return (this.chosenStore ??=
      this.services.find(OutputCacheStore) ??
      (redis.isConfigured
        ? new RedisOutputCacheStore(redis, maxBytes)
        : new MemoryOutputCacheStore(maxBytes)));
  }
}
