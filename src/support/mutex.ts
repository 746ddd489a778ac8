export type Release = () => void;

/** A first-come, first-served lock within one process. */
export class Mutex {
  private held = false;
  private readonly queue: (() => void)[] = [];

  get isIdle(): boolean {
    return !this.held;
  }

  get waiting(): number {
    return this.queue.length;
  }

  /** Waits for the lock. With a limit, gives up after `ms` and throws `error()`. */
  async acquire(limit?: { ms: number; error: () => Error }): Promise<Release> {
    if (this.held) await this.wait(limit);
    this.held = true;
    let released = false;
    return () => {
      if (released) return;
      released = true;
      const next = this.queue.shift();
      if (next) next();
      else this.held = false;
    };
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const release = await this.acquire();
    try {
      return await work();
    } finally {
      release();
    }
  }

  private wait(limit?: { ms: number; error: () => Error }): Promise<void> {
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer =
        limit &&
        setTimeout(() => {
          this.queue.splice(this.queue.indexOf(wake), 1);
          reject(limit.error());
        }, limit.ms);
      this.queue.push(wake);
    });
  }
}
