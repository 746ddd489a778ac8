import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { LRUCache } from 'lru-cache';
import { NONCE_FIELD } from '../authorization/antiforgery.js';
import type { RequestState } from '../context/request-state.js';
import { emptyReply, type Reply } from '../http/reply.js';
import { Signer } from '../http/signer.js';
import { Uploads } from '../http/uploads.js';
import { leaseStoreOf } from '../instances/lease.js';
import { Sessions } from '../session/sessions.js';
import { Attached } from '../support/attached.js';
import { memo } from '../support/memo.js';
import type { Services } from '../support/services.js';
import { interruptionOf, requireNothingSaved, type Interruption } from './interruptions.js';
import { SharedSubmissionStore } from './shared-submission-store.js';
import {
  MemorySubmissionStore,
  recentSubmissions,
  type FirstAnswer,
  type SubmissionStore,
} from './submission-store.js';

const HARMLESS_COOKIE = /^purlin\.(notice|temp|session)=/;

const storeOf = memo((services: Services): SubmissionStore =>
  leaseStoreOf(services) ? new SharedSubmissionStore(services.get(Sessions)) : new MemorySubmissionStore(),
);
const claimedKeys = new Attached<RequestState, string>();
/** The POSTs with no nonce that were interrupted. A shared store would cost every such request a look-up. */
const interrupted = new WeakMap<Services, LRUCache<string, Interruption>>();

/**
 * When this very form, with these very values, has been sent before, as by a double click: the answer that it got.
 * Otherwise the request is the first, and its repeats wait for `settleSubmission`.
 */
export async function answerToRepeat(state: RequestState): Promise<Reply | undefined> {
  if (!state.body.first(NONCE_FIELD)) return refuseInterrupted(state);
  const store = storeOf(state.services);
  let key = await keyOf(state);
  let first = await store.claim(key);
  while (first && !('location' in first)) {
    await requireNothingSaved(state, first);
    // The next attempt gets a record of its own, which each later repeat finds in the same way.
    first = await store.claim((key = `${key}+`));
  }
  if (!first) return void claimedKeys.set(state, key);
  for (const cookie of first.cookies) state.response.append('Set-Cookie', cookie);
  return emptyReply(first.status, { Location: first.location });
}

/** Call it once the response has its status and headers, whatever became of the request. */
export function settleSubmission(state: RequestState): Promise<void> | undefined {
  const key = claimedKeys.get(state);
  const interruption = interruptionOf(state);
  if (key !== undefined) return storeOf(state.services).settle(key, answerOf(state) ?? interruption);
  if (interruption && state.request.method === 'POST') {
    const recent = interrupted.get(state.services) ?? recentSubmissions<Interruption>();
    interrupted.set(state.services, recent.set(roughKeyOf(state), interruption));
  }
  return undefined;
}

async function refuseInterrupted(state: RequestState): Promise<undefined> {
  const recent = state.request.method === 'POST' ? interrupted.get(state.services) : undefined;
  if (!recent?.size) return;
  const key = roughKeyOf(state);
  const earlier = recent.get(key);
  if (!earlier) return;
  await requireNothingSaved(state, earlier);
  recent.delete(key);
}

/** Without the files' bytes, which may be gone by the end of the request. */
function roughKeyOf({ request, user, services }: RequestState): string {
  const uploads = Uploads.of(request);
  const files = [...uploads.fields].map((field) => uploads.all(field).map(({ name, size }) => [name, size]));
  const sent = JSON.stringify([user?.id ?? request.ip, request.originalUrl, request.body, files]);
  return services.get(Signer).sign('interruption/1', sent);
}

/** Only a redirect says that something was done; a form that came back can be tried again. */
function answerOf({ response, user }: RequestState): FirstAnswer | undefined {
  const location = response.get('Location');
  // A redirect to another site may have gone out as a page: see leave-site.ts.
  if (!location || (response.statusCode !== 303 && !response.hasHeader('Refresh'))) return undefined;
  const cookies = [response.getHeader('Set-Cookie') ?? []].flat().map(String);
  // Such a cookie may be a sign-in, which must be earned each time.
  if (!user && !cookies.every((cookie) => HARMLESS_COOKIE.test(cookie))) return undefined;
  return { version: 1, status: 303, location, cookies };
}

/** Signed, since the values may hold a password. */
async function keyOf({ request, user, services }: RequestState): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify([user?.id, request.originalUrl, request.body]));
  const uploads = Uploads.of(request);
  for (const field of uploads.fields) {
    for (const { name, size, path } of uploads.all(field)) {
      hash.update(JSON.stringify([field, name, size]));
      for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    }
  }
  return services.get(Signer).sign('submission/1', hash.digest('base64url'));
}
