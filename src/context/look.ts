import type { IncomingMessage } from 'node:http';
import type { Topic } from '../changes/changes.js';
import { Attached } from '../support/attached.js';

export const LIVE_PATH = '/_purlin/live';
export const LIVE_HEADER = 'x-purlin-live';
export const PASS_PURPOSE = 'live-page/1';

/** What the server seals into a live page, and so lets its viewer follow. A visitor has no id. */
export type Pass = [url: string, userId: string | null];

/** What a live page shows, noted while the server draws it again to learn whether its viewer would see a change. */
export interface Look {
  /** A digest of each live part, by its id. */
  readonly states: Record<string, string>;
  readonly topics: Topic[];
}

export const looks = new Attached<IncomingMessage, Look>();

/** Set once a view has made its whole page live. A look at any other page may leave out what is not in a live part. */
export const whollyLive = new Attached<IncomingMessage, true>();

/** Whether the server or a script reads a live page again. That is no sign that the user is there, and no cache answers it. */
export function isLookingAgain({ headers }: IncomingMessage): boolean {
  return headers[LIVE_HEADER] !== undefined;
}
