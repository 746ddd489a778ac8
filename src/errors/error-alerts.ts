import type { Request } from 'express';

/** An unexpected error, of a request or of a job that has failed for good. */
export interface Alert {
  error: unknown;
  /** Finds it in the log. */
  reference: string;
  request?: Request;
  job?: string;
}

/** Tells an administrator, whichever `ErrorLog` the app has. */
export abstract class ErrorAlerts {
  abstract raise(alert: Alert): void;
}
