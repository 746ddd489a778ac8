import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { DataSource } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import type { Services } from '../support/services.js';
import { DatabaseLeaseStore, RedisLeaseStore, type Claim, type LeaseStore } from './lease-store.js';
import { Redis } from './redis.js';

const LONGEST_PAUSE_MS = 50;

/** None for an app on SQLite alone, which is one instance. */
export function leaseStoreOf(services: Services): LeaseStore | undefined {
  const [redis, dataSource] = [services.get(Redis), services.get(DataSource)];
  if (redis.isConfigured) return new RedisLeaseStore(redis);
  const { leases } = databaseOf(dataSource);
  return leases && new DatabaseLeaseStore(dataSource, leases);
}

/** A lock across instances. Its holder keeps extending it, so it lapses `ms` after the holder dies or freezes. */
export class Lease {
  private readonly heartbeat: NodeJS.Timeout;

  /** Undefined when another still holds it at `deadline`. */
  static async take(
    store: LeaseStore,
    name: string,
    ms: number,
    deadline: number,
  ): Promise<Lease | undefined> {
    const claim = { name, holder: randomUUID() };
    for (let pause = 2; !(await store.take(claim, ms)); pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      if (Date.now() >= deadline) return undefined;
      await delay(pause);
    }
    return new Lease(store, claim, ms);
  }

  private constructor(
    private readonly store: LeaseStore,
    readonly claim: Claim,
    private readonly ms: number,
  ) {
    // A beat that fails needs no handling: `guard` finds out whether the lease was lost.
    this.heartbeat = setInterval(() => void store.extend(claim, ms).catch(() => false), ms / 3).unref();
  }

  guard(write: () => Promise<void>): Promise<boolean> {
    return this.store.guard(this.claim, this.ms, write);
  }

  /** When the store is away, the lease lapses by itself. */
  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.store.drop(this.claim).catch(() => undefined);
  }
}
