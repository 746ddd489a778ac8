import { randomUUID } from 'node:crypto';
import { refusalIn, type Redis } from '../instances/redis.js';
import { OutputCacheStore, type CachedOutput } from './output-cache-store.js';
import { RedisCacheRoom } from './redis-cache-room.js';

const TAG_MS = 30 * 24 * 60 * 60 * 1000;
const RETRY_MS = 500;

const STAMP = `
  for _, key in ipairs(KEYS) do redis.call('SET', key, ARGV[1], 'PX', ARGV[2], 'NX') end
  return redis.call('MGET', unpack(KEYS))`;

/**
 * Each tag has a random version, and an entry counts only while its tags have the versions that they had before it
 * was rendered. Evicting deletes the version, so it also voids a page that another instance is still rendering.
 */
export class RedisOutputCacheStore extends OutputCacheStore {
  /** Evictions that Redis was away for. */
  private readonly owed = new Set<string>();
  private retry?: NodeJS.Timeout;
  private readonly room: RedisCacheRoom;

  constructor(
    private readonly redis: Redis,
    maxBytes: number,
  ) {
    super();
    this.room = new RedisCacheRoom(redis, maxBytes);
  }

  async get(key: string): Promise<CachedOutput | undefined> {
    await this.settle();
    const json = await this.room.read(this.redis.key('output', key));
    const output = json === null ? undefined : (JSON.parse(json) as CachedOutput);
    if (!output?.tags.length) return output;
    const versions = await this.redis.run((client) => client.mget(this.keysOf(output.tags)));
    return versions.join() === output.stamp ? output : undefined;
  }

  override async stampOf(tags: readonly string[]): Promise<string | undefined> {
    if (tags.length === 0) return undefined;
    const fresh = randomUUID();
    const stamping = this.redis.script<string[]>(STAMP, this.keysOf(tags), [fresh, TAG_MS]);
    // A stamp that no tag has makes the entry void from the start.
    return (await stamping.catch(unlessRefused))?.join() ?? fresh;
  }

  async set(key: string, output: CachedOutput): Promise<void> {
    const ms = Math.max(1, Math.ceil(output.expiresAt - Date.now()));
    await this.room.keep(this.redis.key('output', key), JSON.stringify(output), ms).catch(unlessRefused);
  }

  /** Never fails: the write that calls for it is committed, and a 503 would have the user make it again. */
  async evict(tag: string): Promise<void> {
    this.owed.add(tag);
    await this.settle().catch(() => undefined);
  }

  private async settle(): Promise<void> {
    const tags = [...this.owed];
    if (tags.length === 0) return;
    this.owed.clear();
    try {
      await this.redis.run((client) => client.del(this.keysOf(tags)));
    } catch (error) {
      for (const tag of tags) this.owed.add(tag);
      clearTimeout(this.retry);
      this.retry = setTimeout(() => void this.settle().catch(() => undefined), RETRY_MS).unref();
      throw error;
    }
  }

  private keysOf(tags: readonly string[]): string[] {
    return tags.map((tag) => this.redis.key('tag', tag));
  }
}

/** A Redis that refuses writes costs a page its place in the cache, and not its answer. */
function unlessRefused(error: unknown): undefined {
  if (!/\b(OOM|MISCONF|READONLY)\b/.test(refusalIn(error) ?? '')) throw error;
  return undefined;
}
