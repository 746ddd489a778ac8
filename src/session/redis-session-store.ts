import { leaseKey, type Claim } from '../instances/lease-store.js';
import type { Redis } from '../instances/redis.js';
import { turnLost } from './session-locks.js';
import { SessionStore, type StoredSession } from './session-store.js';

/** Takes [expiresAt, ms to live, holder] and then pairs of a field and its JSON, which is empty to delete it. */
const WRITE = `
  for i = 4, #ARGV, 2 do
    if ARGV[i + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[i])
    else redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  end
  redis.call('HSET', KEYS[1], 'expiresAt', ARGV[1])
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
  return 1`;

const UPDATE = `
  if KEYS[2] and redis.call('GET', KEYS[2]) ~= ARGV[3] then return 0 end
  if redis.call('EXISTS', KEYS[1]) == 0 then return 1 end
  ${WRITE}`;

/** Keeps each session as a hash of `expiresAt` and, under each key spelled as JSON, its JSON value. */
export class RedisSessionStore extends SessionStore {
  constructor(private readonly redis: Redis) {
    super();
  }

  async load(id: string): Promise<StoredSession | undefined> {
    const { expiresAt, ...fields } = await this.redis.run((client) => client.hgetall(this.keyOf(id)));
    if (!(Number(expiresAt) > Date.now())) return undefined;
    const values = Object.entries(fields).map(([field, json]): [string, string] => [JSON.parse(field), json]);
    return { values: new Map(values), expiresAt: Number(expiresAt) };
  }

  async create(id: string, { values, expiresAt }: StoredSession): Promise<void> {
    await this.redis.script(WRITE, [this.keyOf(id)], argumentsOf(values, expiresAt));
  }

  async update(
    id: string,
    changes: ReadonlyMap<string, string | undefined>,
    expiresAt: number,
    lock?: Claim,
  ): Promise<void> {
    const keys = [this.keyOf(id), ...(lock ? [leaseKey(this.redis, lock)] : [])];
    if (!(await this.redis.script(UPDATE, keys, argumentsOf(changes, expiresAt, lock)))) throw turnLost();
  }

  async delete(id: string): Promise<void> {
    await this.redis.run((client) => client.del(this.keyOf(id)));
  }

  private keyOf(id: string): string {
    return this.redis.key('session', id);
  }
}

function argumentsOf(
  values: ReadonlyMap<string, string | undefined>,
  expiresAt: number,
  lock?: Claim,
): (string | number)[] {
  const pairs = [...values].flatMap(([key, json = '']) => [JSON.stringify(key), json]);
  return [expiresAt, Math.ceil(expiresAt - Date.now()), lock?.holder ?? '', ...pairs];
}
