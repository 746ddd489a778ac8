import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import { redisUrl } from '../support/needs.js';

/** A `REDIS_PREFIX` of the test's own. */
export class RedisKeys {
  readonly prefix = `purlin-test-${randomBytes(6).toString('hex')}`;

  list(kind = '') {
    return this.use((client) => client.keys(`${this.prefix}:v1:${kind}*`));
  }

  async remove(kind = '') {
    const keys = await this.list(kind);
    if (keys.length > 0) await this.use((client) => client.del(keys));
  }

  async use<T>(work: (client: Redis) => Promise<T>) {
    const client = new Redis(redisUrl);
    return work(client).finally(() => client.disconnect());
  }
}
