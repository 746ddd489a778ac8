import { Attached } from '../../support/attached.js';
import { currentRequest, type CurrentRequest } from '../../support/current-request.js';
import { UnknownOutcomeError } from '../outages.js';

/** What became of a request's writes to the app's tables, whichever errors its code has caught. */
export interface RequestWrites {
  isAnySaved?: boolean;
  unknown?: UnknownOutcomeError;
}

const writes = new Attached<CurrentRequest, RequestWrites>();

export function writesOf(request: CurrentRequest): RequestWrites | undefined {
  return writes.get(request);
}

export function noteSaved(): void {
  note({ isAnySaved: true });
}

/** Gives the error to throw. */
export function noteUnknown(transactionId: string | undefined, cause: unknown): UnknownOutcomeError {
  const unknown = new UnknownOutcomeError(transactionId, { cause });
  note({ unknown });
  return unknown;
}

function note(news: RequestWrites): void {
  const request = currentRequest.getStore();
  if (request) writes.set(request, { ...writes.get(request), ...news });
}
