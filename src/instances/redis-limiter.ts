import { createRequire } from 'node:module';
import type * as flexible from 'rate-limiter-flexible';
import type { Redis } from './redis.js';
import type { Limit, Limiter } from './throttle-store.js';

/** Counts in Redis. While Redis is away each attempt is a 503, so that none goes uncounted. */
export function redisLimiter(redis: Redis, limit: Limit): Limiter {
  const Counter: typeof flexible.RateLimiterRedis = createRequire(import.meta.url)(
    'rate-limiter-flexible/lib/RateLimiterRedis.js',
  );
  let limiter: Limiter | undefined;
  const run = <T>(work: (ready: Limiter) => Promise<T>): Promise<T> =>
    redis.run((storeClient) =>
      work(
        (limiter ??= new Counter({
          ...limit,
          keyPrefix: redis.key('attempts', limit.keyPrefix),
          storeClient,
        })),
      ),
    );
  return {
    // The library also rejects when the limit is reached, and then not with an Error.
    consume: (key) =>
      run((ready) => ready.consume(key)).catch((error: Error) =>
        Promise.reject(error.cause instanceof Object && 'msBeforeNext' in error.cause ? error.cause : error),
      ),
    reward: (key) => run((ready) => ready.reward(key)),
    delete: (key) => run((ready) => ready.delete(key)),
  };
}
