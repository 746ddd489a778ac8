import { Injectable } from '@nestjs/common';
import { PurlinError } from '../support/errors.js';
import type { Class } from '../support/types.js';

export interface JobOptions {
  /** How often it is tried before it counts as failed. Default: 5. */
  attempts?: number;
  /** Seconds before the first retry. Each later one waits four times as long, up to six hours. Default: 15. */
  backoff?: number;
  /** Seconds that one attempt may take. Default: 300. */
  timeout?: number;
  /** Also runs it at these times, in the app's time zone: `'0 2 * * *'` is each night at two. */
  cron?: string;
  /** Runs it in one unit of work, which also marks it done. So what it stores is stored exactly once. */
  transaction?: boolean;
  /** What it is stored under. Default: the name of its class. */
  name?: string;
  /** @internal A page waits for it, so the test kit runs it unasked. */
  awaited?: boolean;
  /** @internal A process runs one at a time. The others go back to wait, and so hold up no other kind of job. */
  alone?: boolean;
  /** @internal Its payload is deleted when it ends in any way, so it cannot be tried again by hand. */
  secret?: boolean;
}

export interface JobContext {
  /** From 1. */
  readonly attempt: number;
  /** Aborts at the time limit, when an administrator cancels the job, and when the app cannot wait for it to end. */
  readonly signal: AbortSignal;
  /** @internal The same in every attempt. */
  readonly id: string;
  /** @internal Plain JSON, for `JobQueue.find`. */
  report(progress: unknown): void;
  /** @internal Marks the job done inside the current unit of work. Throws if another worker has it by now. */
  finish(result?: unknown): Promise<void>;
}

export interface Runnable {
  run(payload: never, context: JobContext): unknown;
}

/** Thrown by a job that another attempt cannot help. It fails at once. */
export class PermanentJobError extends Error {
  override name = 'PermanentJobError';
}

export type JobDefinition = JobOptions &
  Required<Pick<JobOptions, 'name' | 'attempts' | 'backoff' | 'timeout'>>;

/** @internal */
export const JOB_DEFAULTS = { attempts: 5, backoff: 15, timeout: 300 };

/** Starts the names of Purlin's own jobs. */
const BUILT_IN = 'purlin/';
/** Node's timers go no further. */
const LONGEST_TIMEOUT = 2_000_000;

const definitions = new WeakMap<object, JobDefinition>();

/**
 * Makes a provider a job. `Jobs.enqueue` has its `run` called later, with the payload.
 *
 * @example
 * \@Job({ attempts: 3 })
 * export class SendReminder {
 *   async run({ invoiceId }: { invoiceId: number }) {}
 * }
 */
export function Job(options: JobOptions = {}): (type: Class<Runnable>) => void {
  return (type) => {
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    const definition = { ...JOB_DEFAULTS, name: type.name, ...Object.fromEntries(given) } as JobDefinition;
    const mistake = mistakeIn(definition, type);
    if (mistake) throw new PurlinError(`@Job() on ${type.name}: ${mistake}`);
    Injectable()(type);
    definitions.set(type, definition);
  };
}

/** @internal */
export function definitionOf(type: unknown): JobDefinition | undefined {
  return typeof type === 'function' ? definitions.get(type) : undefined;
}

/** @internal */
export function isBuiltIn(name: string): boolean {
  return name.startsWith(BUILT_IN);
}

function mistakeIn({ attempts, backoff, timeout, name }: JobDefinition, type: Class): string | undefined {
  if (typeof (type.prototype as Partial<Runnable>).run !== 'function') return 'give the class a run method.';
  if (!Number.isSafeInteger(attempts) || attempts < 1)
    return `attempts is ${attempts}, but must be a whole number from 1.`;
  if (!Number.isFinite(backoff) || backoff < 0)
    return `backoff is ${backoff}, but must be 0 seconds or more.`;
  if (!(timeout > 0 && timeout <= LONGEST_TIMEOUT))
    return `timeout is ${timeout}, but must be a number of seconds above 0 and up to ${LONGEST_TIMEOUT}.`;
  return name ? undefined : 'its name cannot be empty.';
}
