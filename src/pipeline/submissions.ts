import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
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
import { SharedSubmissionStore } from './shared-submission-store.js';
import { MemorySubmissionStore, type FirstAnswer, type SubmissionStore } from './submission-store.js';

const HARMLESS_COOKIE = /^purlin\.(notice|temp|session)=/;

const storeOf = memo((services: Services): SubmissionStore =>
  leaseStoreOf(services) ? new SharedSubmissionStore(services.get(Sessions)) : new MemorySubmissionStore(),
);
const claimedKeys = new Attached<RequestState, string>();

/**
 * When this very form, with these very values, has been sent before, as by a double click: the answer that it got.
 * Otherwise the request is the first, and its repeats wait for `settleSubmission`.
 */
export async function answerToRepeat(state: RequestState): Promise<Reply | undefined> {
  if (!state.body.first(NONCE_FIELD)) return undefined;
  const key = await keyOf(state);
  const first = await storeOf(state.services).claim(key);
  if (!first) return void claimedKeys.set(state, key);
  for (const cookie of first.cookies) state.response.append('Set-Cookie', cookie);
  return emptyReply(first.status, { Location: first.location });
}

/** Call it once the response has its status and headers, whatever became of the request. */
export function settleSubmission(state: RequestState): Promise<void> | undefined {
  const key = claimedKeys.get(state);
  return key === undefined ? undefined : storeOf(state.services).settle(key, answerOf(state));
}

/** Only a redirect says that something was done; a form that came back can be tried again. */
function answerOf({ response, user }: RequestState): FirstAnswer | undefined {
  const location = response.get('Location');
  if (response.statusCode !== 303 || !location) return undefined;
  const cookies = [response.getHeader('Set-Cookie') ?? []].flat().map(String);
  // Such a cookie may be a sign-in, which must be earned each time.
  if (!user && !cookies.every((cookie) => HARMLESS_COOKIE.test(cookie))) return undefined;
  return { version: 1, status: response.statusCode, location, cookies };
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
