import { createRequire } from 'node:module';
import type * as flexible from 'rate-limiter-flexible';
import type { DataSource } from 'typeorm';
import { runSql } from '../records/sql.js';

export interface Limit {
  keyPrefix: string;
  /** How many attempts are allowed ... */
  points: number;
  /** ... in this many seconds. */
  duration: number;
}

export type Limiter = Pick<flexible.RateLimiterAbstract, 'consume' | 'reward' | 'delete'>;

/**
 * Where attempts are counted. Provide this class in any module to count them elsewhere than in the database or at `REDIS_URL`.
 *
 * @example
 * { provide: ThrottleStore, useValue: { limiter: (limit) => new RateLimiterRedis({ ...limit, storeClient }) } }
 */
export abstract class ThrottleStore {
  /** Any limiter of rate-limiter-flexible. */
  abstract limiter(limit: Limit): Limiter;
}

// The library's base for stores is not in its index, which would also load a store for every other database.
const require = createRequire(import.meta.url);
const StoreLimiter: typeof flexible.RateLimiterStoreAbstract = require('rate-limiter-flexible/lib/RateLimiterStoreAbstract.js');
const Standing: typeof flexible.RateLimiterRes = require('rate-limiter-flexible/lib/RateLimiterRes.js');

interface Row {
  points: number | string;
  expires_at: number | string;
}

/** Counts in `purlin_attempts`. The library's own SQL stores would bypass TypeORM, and so its turns on SQLite. */
export class DatabaseLimiter extends StoreLimiter {
  constructor(
    private readonly dataSource: DataSource,
    limit: Limit,
  ) {
    super({ ...limit, storeClient: dataSource });
  }

  protected async _upsert(key: string, points: number, milliseconds: number): Promise<Row> {
    const now = Date.now();
    await runSql(this.dataSource, 'DELETE FROM purlin_attempts WHERE expires_at <= :now', { now });
    const [row] = await runSql<Row>(
      this.dataSource,
      'INSERT INTO purlin_attempts (id, points, expires_at) VALUES (:key, :points, :expiresAt) ' +
        'ON CONFLICT (id) DO UPDATE SET points = purlin_attempts.points + excluded.points ' +
        'RETURNING points, expires_at',
      { key, points, expiresAt: now + milliseconds },
    );
    return row;
  }

  protected async _delete(key: string): Promise<boolean> {
    await runSql(this.dataSource, 'DELETE FROM purlin_attempts WHERE id = :key', { key });
    return true;
  }

  protected _getRateLimiterRes(_key: string, added: number, row: Row): flexible.RateLimiterRes {
    const [used, left] = [Number(row.points), Number(row.expires_at) - Date.now()];
    return new Standing(Math.max(this.points - used, 0), Math.max(left, 0), used, used === added);
  }
}
