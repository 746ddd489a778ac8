import type { Redis } from '../instances/redis.js';

/** What Redis spends on an entry besides its text: three copies of its key, and their bookkeeping. */
const ENTRY_OVERHEAD = 500;
/** The rest is for sessions and jobs, which Redis must never drop. */
const SHARE_OF_REDIS = 1 / 4;
const ASK_AGAIN_MS = 60_000;

/**
 * Stores an entry, then drops the least recently used ones until all fit. `order` has when each was last used, and
 * `sizes` what each takes, with their sum as `total`. An entry that expires stays counted until its turn comes.
 * SET is first, since a full Redis refuses only a script's first write.
 */
const KEEP = `
  local key, order, sizes = KEYS[1], KEYS[2], KEYS[3]
  local ms, size, room = tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
  redis.call('SET', key, ARGV[1], 'PX', ms)
  if redis.call('EXISTS', order, sizes) < 2 then redis.call('DEL', order, sizes) end
  local function forget(entry)
    local had = redis.call('HGET', sizes, entry) or 0
    redis.call('HDEL', sizes, entry)
    return redis.call('HINCRBY', sizes, 'total', 0 - had)
  end
  forget(key)
  redis.call('HSET', sizes, key, size)
  redis.call('ZADD', order, ARGV[5], key)
  local total = redis.call('HINCRBY', sizes, 'total', size)
  while total > room do
    local oldest = redis.call('ZPOPMIN', order)[1]
    if not oldest then break end
    redis.call('DEL', oldest)
    total = forget(oldest)
  end
  for _, index in ipairs({ order, sizes }) do
    if redis.call('PTTL', index) < ms then redis.call('PEXPIRE', index, ms) end
  end`;

/** Keeps all instances' cached output within one size, so that Redis itself need evict nothing. */
export class RedisCacheRoom {
  private known?: { bytes: number; until: number };

  constructor(
    private readonly redis: Redis,
    private readonly maxBytes: number,
  ) {}

  read(key: string): Promise<string | null> {
    return this.redis.run((client) => {
      // Not waited for: a full Redis refuses it, and can still be read.
      client.zadd(this.redis.key('cache', 'order'), 'XX', Date.now(), key).catch(() => undefined);
      return client.get(key);
    });
  }

  async keep(key: string, text: string, ms: number): Promise<void> {
    const [size, room] = [Buffer.byteLength(text) + ENTRY_OVERHEAD, await this.size()];
    if (size > room) return;
    const keys = [key, this.redis.key('cache', 'order'), this.redis.key('cache', 'sizes')];
    await this.redis.script(KEEP, keys, [text, ms, size, room, Date.now()]);
  }

  private async size(): Promise<number> {
    if (this.known && this.known.until > Date.now()) return this.known.bytes;
    // A user of Redis may lack the right to ask.
    const info = await this.redis.run((client) => client.info('memory')).catch(() => '');
    const limit = Number(/^maxmemory:(\d+)/m.exec(info)?.[1]) || Infinity;
    const bytes = Math.min(this.maxBytes, Math.floor(limit * SHARE_OF_REDIS));
    this.known = { bytes, until: Date.now() + ASK_AGAIN_MS };
    return bytes;
  }
}
