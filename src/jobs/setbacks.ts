import { isOutage } from '../databases/outages.js';
import { traceOf } from '../errors/error-log.js';
import { PermanentJobError, type JobDefinition } from './job.js';
import type { Setback, TakenJob } from './job-table.js';

const LONGEST_WAIT_SECONDS = 6 * 3600;
const LONGEST_ERROR = 4000;
/** A job may itself be what stops its worker, or keeps a server busy. */
export const MOST_INTERRUPTIONS = 5;
const OUTAGE_WAIT_SECONDS = 3;

type Rules = Pick<JobDefinition, 'attempts' | 'backoff' | 'secret'>;
type Counts = Pick<TakenJob, 'attempts' | 'interruptions'>;

/** The first failures of a server that the job needs cost it no attempt. */
export function afterFailure(job: Counts, rules: Rules, failure: unknown): Setback {
  const error = traceOf(failure).slice(0, LONGEST_ERROR).replaceAll('\0', '');
  if (isOutage(failure) && job.interruptions < MOST_INTERRUPTIONS) {
    const dueAt = inSeconds(OUTAGE_WAIT_SECONDS * 2 ** job.interruptions);
    return { state: 'waiting', dueAt, error, attempts: job.attempts, interruptions: job.interruptions + 1 };
  }
  const counts = { attempts: job.attempts + 1, interruptions: job.interruptions };
  if (counts.attempts >= rules.attempts || failure instanceof PermanentJobError)
    return { ...counts, state: 'failed', dueAt: Date.now(), error, dropsPayload: rules.secret };
  const wait = Math.min(rules.backoff * 4 ** job.attempts, Math.max(LONGEST_WAIT_SECONDS, rules.backoff));
  return { ...counts, state: 'waiting', dueAt: inSeconds(wait || 0), error };
}

export function afterLostWorker({ attempts, interruptions }: Counts, rules: Rules): Setback {
  const counts = { attempts, interruptions: interruptions + 1, dueAt: Date.now() };
  if (interruptions < MOST_INTERRUPTIONS)
    return { ...counts, state: 'waiting', error: 'Its worker stopped while it ran.' };
  const error = 'Its worker stopped each time that it ran. It may use too much memory, or block the process.';
  return { ...counts, state: 'failed', error, dropsPayload: rules.secret };
}

/** For a job that is handed back through no fault of its own. */
export function putOff({ attempts, interruptions }: Counts, seconds = 0): Setback {
  return { attempts, interruptions, state: 'waiting', dueAt: inSeconds(seconds), error: null };
}

function inSeconds(seconds: number): number {
  return Date.now() + Math.round(seconds * 1000);
}
