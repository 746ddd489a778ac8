import { DataSource } from 'typeorm';
import type { Services } from '../support/services.js';
import { redisLimiter } from './redis-limiter.js';
import { Redis } from './redis.js';
import { DatabaseLimiter, ThrottleStore, type Limit, type Limiter } from './throttle-store.js';

/** Counts where all instances see it: in the app's own store, or else in Redis, or else in the database. */
export function limiterFor(services: Services, limit: Limit): Limiter {
  const redis = services.get(Redis);
  return (
    services.find(ThrottleStore)?.limiter(limit) ??
    (redis.isConfigured ? redisLimiter(redis, limit) : new DatabaseLimiter(services.get(DataSource), limit))
  );
}
