import type { Class } from '../support/types.js';
import type { Runnable } from './job.js';

export interface EnqueueOptions {
  /** Seconds to wait before it runs. */
  delay?: number;
  /** The earliest time at which it runs. */
  at?: Date;
}

export type PayloadOf<J extends Runnable> =
  Parameters<J['run']> extends [] ? undefined : Parameters<J['run']>[0];

export type EnqueueArguments<J extends Runnable> =
  undefined extends PayloadOf<J>
    ? [payload?: PayloadOf<J>, options?: EnqueueOptions]
    : [payload: PayloadOf<J>, options?: EnqueueOptions];

/**
 * Inject it anywhere, to have work done after the request.
 *
 * @example
 * await this.jobs.enqueue(SendReminder, { invoiceId: invoice.id }, { delay: 3600 });
 */
export abstract class Jobs {
  /**
   * Stores the job in the current unit of work, and gives its id. It later runs as the present user and tenant.
   * A payload holds plain objects, arrays, texts, numbers, booleans, dates and buffers.
   */
  abstract enqueue<J extends Runnable>(job: Class<J>, ...rest: EnqueueArguments<J>): Promise<string>;
}
