import { ServiceUnavailableException } from '@nestjs/common';
import { Mutex } from '../support/mutex.js';

export interface SessionLock {
  /** False once it was held too long and passed on, after which its holder must not write. */
  readonly isHeld: boolean;
  release(): void;
}

const LONGEST_QUEUE = 500;

/** A queue for each session that is in use in this process. */
export class SessionLocks {
  private readonly queues = new Map<string, Mutex>();

  constructor(
    private readonly waitMs: number,
    private readonly holdMs: number,
  ) {}

  async acquire(id: string): Promise<SessionLock> {
    const queue = this.queues.get(id) ?? new Mutex();
    this.queues.set(id, queue);
    if (queue.waiting >= LONGEST_QUEUE) throw sessionBusy();
    const pass = await queue.acquire({ ms: this.waitMs, error: sessionBusy });

    const lock = {
      isHeld: true,
      release: (): void => {
        if (!lock.isHeld) return;
        lock.isHeld = false;
        clearTimeout(limit);
        pass();
        if (queue.isIdle) this.queues.delete(id);
      },
    };
    const limit = setTimeout(lock.release, this.holdMs).unref();
    return lock;
  }
}

function sessionBusy(): Error {
  return new ServiceUnavailableException(
    'An earlier request of yours is still running. Try again in a moment.',
  );
}
