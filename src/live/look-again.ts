import type { Request } from 'express';
import { LIVE_HEADER, looks, type Look, type Pass } from '../context/look.js';
import { RequestState } from '../context/request-state.js';
import { ownRequest, sendOwnRequest } from '../http/own-request.js';
import type { Services } from '../support/services.js';
import { within } from '../support/within.js';
import { signInTopicsOf } from './sign-in-topics.js';

const LONGEST_MS = 30_000;

/** Why a page can be followed no further. Each is the name of a text in _live.njk. */
export type Ending = 'signedOut' | 'gone' | 'changed' | 'refused';

/** The edit form of a record that has been locked is a 409. */
const ENDINGS: Record<number, Ending> = { 401: 'signedOut', 404: 'gone', 409: 'changed', 410: 'gone' };

/**
 * Draws a page as the viewer would get it now, so they are told nothing that a reload would not show.
 * Undefined when the app cannot answer for the moment.
 */
export async function lookAgain(
  services: Services,
  viewer: Request,
  pass: string,
  [url, userId]: Pass,
): Promise<Look | Ending | undefined> {
  const request = ownRequest(viewer, url, { [LIVE_HEADER]: pass, 'x-requested-with': 'XMLHttpRequest' });
  const look = looks.set(request, { states: {}, topics: [] });
  const status = await within(LONGEST_MS, sendOwnRequest(viewer.app, request), () => 503);
  if (status >= 500 || status === 429) return undefined;
  const state = RequestState.of(request, services);
  if ((state.user ? String(state.user.id) : null) !== userId)
    return userId === null ? 'refused' : 'signedOut';
  if (status !== 200) return ENDINGS[status] ?? 'refused';
  const topics = [...look.topics, ...signInTopicsOf(state)];
  return { ...look, topics: [...new Map(topics.map((topic) => [String(topic), topic])).values()] };
}
