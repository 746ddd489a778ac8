import type { Request } from 'express';
import { trials, type Trial } from '../context/trial.js';
import { ownRequest, sendOwnRequest } from '../http/own-request.js';

/** Gets a page of the app as the sender of `outer`, and gives the status. */
export function tryRequest(outer: Request, url: string, trial: Trial): Promise<number> {
  const request = ownRequest(outer, url);
  trials.set(request, trial);
  return sendOwnRequest(outer.app, request);
}
