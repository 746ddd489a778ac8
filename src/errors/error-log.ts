import { Logger } from '@nestjs/common';
import type { Request } from 'express';
import type { RequestState } from '../context/request-state.js';
import { loggedPathOf } from '../http/logged-path.js';
import { causesOf, messageOf } from '../support/errors.js';
import type { Awaitable } from '../support/types.js';
import { ErrorAlerts } from './error-alerts.js';
import { statusOf } from './error-status.js';

export interface ErrorReport {
  error: unknown;
  /** What the error page shows, for the user to quote. */
  reference: string;
  /** The status that the error itself stands for; a filter may have answered otherwise. */
  status: number;
  request: Request;
}

/** Hears of every error once, handled or not. Provide this class in any module to replace the default. */
export abstract class ErrorLog {
  abstract report(report: ErrorReport): Awaitable<void>;
}

const logger = new Logger('Purlin');
const reported = new WeakMap<RequestState, Set<unknown>>();

export async function reportError(state: RequestState, error: unknown): Promise<void> {
  const seen = reported.get(state) ?? new Set();
  if (seen.has(error)) return;
  reported.set(state, seen.add(error));
  const report = {
    error,
    reference: state.reference,
    status: statusOf(error).status,
    request: state.request,
  };
  if (report.status >= 500) state.services.find(ErrorAlerts)?.raise(report);
  const log = state.services.find(ErrorLog);
  try {
    await (log ? log.report(report) : logServerError(report));
  } catch (failure) {
    logServerError(report);
    logger.error(`The app's ErrorLog failed: ${messageOf(failure)}`);
  }
}

/** An error's stack, and those of its causes. */
export function traceOf(error: unknown): string {
  return causesOf(error)
    .map((link) => (link as Partial<Error> | undefined)?.stack ?? String(link))
    .join('\nCaused by: ');
}

function logServerError({ error, reference, status, request }: ErrorReport): void {
  if (status >= 500)
    logger.error(`[${reference}] ${request.method} ${loggedPathOf(request)}\n${traceOf(error)}`);
}
