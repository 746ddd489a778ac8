import { ServiceUnavailableException } from '@nestjs/common';
import type { Claim, LeaseStore } from '../instances/lease-store.js';
import { Lease } from '../instances/lease.js';
import { inBackground } from '../support/background.js';
import { Mutex } from '../support/mutex.js';
import { t } from '../support/translate.js';

export interface SessionLock {
  /** Refuses to run `write` once the lock was held too long and passed on. */
  guard(write: (claim?: Claim) => Promise<void>): Promise<void>;
  release(): void;
}

export interface LockTimes {
  waitMs: number;
  holdMs: number;
  leaseMs: number;
}

const LONGEST_QUEUE = 500;

/** A queue for each session that is in use in this process. Only its head contends with other instances. */
export class SessionLocks {
  private readonly queues = new Map<string, Mutex>();

  constructor(
    private readonly times: LockTimes,
    private readonly leases?: LeaseStore,
  ) {}

  async acquire(id: string): Promise<SessionLock> {
    const deadline = Date.now() + this.times.waitMs;
    const pass = await this.queueUp(id);
    const lease = await this.leaseFor(id, deadline).catch((error: unknown) => {
      pass();
      throw error;
    });

    let isHeld = true;
    const release = (): void => {
      if (!isHeld) return;
      isHeld = false;
      clearTimeout(limit);
      if (lease) inBackground(lease.release().finally(pass));
      else pass();
    };
    const limit = setTimeout(release, this.times.holdMs).unref();
    return {
      release,
      async guard(write) {
        if (!isHeld) throw turnLost();
        if (!lease) await write();
        else if (!(await lease.guard(() => write(lease.claim)))) throw turnLost();
      },
    };
  }

  private async queueUp(id: string): Promise<() => void> {
    const queue = this.queues.get(id) ?? new Mutex();
    this.queues.set(id, queue);
    if (queue.waiting >= LONGEST_QUEUE) throw sessionBusy();
    const pass = await queue.acquire({ ms: this.times.waitMs, error: sessionBusy });
    return () => {
      pass();
      if (queue.isIdle) this.queues.delete(id);
    };
  }

  private async leaseFor(id: string, deadline: number): Promise<Lease | undefined> {
    if (!this.leases) return undefined;
    const lease = await Lease.take(this.leases, `session:${id}`, this.times.leaseMs, deadline);
    if (lease) return lease;
    throw sessionBusy();
  }
}

export function turnLost(): Error {
  return new ServiceUnavailableException(
    t('This request took too long, so its changes to the session were not kept.'),
  );
}

function sessionBusy(): Error {
  return new ServiceUnavailableException(
    t('An earlier request of yours is still running. Try again in a moment.'),
  );
}
