import express, { type Request } from 'express';
import { currentActor } from '../records/actor.js';
import type { Services } from '../support/services.js';
import { RequestState } from './request-state.js';

/** For the current actor, as for a visit with no cookies: to the home page, unless `visit` has other properties of a request. */
export function stateWithoutRequest(services: Services, visit: object = {}): RequestState {
  const values = { method: 'GET', url: '/', originalUrl: '/', headers: {}, params: {}, ...visit };
  // Express has getters for some of them, which need a socket.
  const request = Object.create(express.request, Object.getOwnPropertyDescriptors(values)) as Request;
  const state = RequestState.of(request, services);
  const { user, items } = currentActor();
  state.user = user;
  for (const [key, value] of items) state.items.set(key, value);
  return state;
}
