import { SIGN_IN_COOKIE } from '../accounts/account-user-source.js';
import type { Topic } from '../changes/changes.js';
import { accountTopic, ticketTopic } from '../changes/topics.js';
import type { RequestState } from '../context/request-state.js';
import { digestOf } from '../http/signer.js';

/** The changes that can end a request's sign-in, or alter its rights. */
export function signInTopicsOf({ user, cookies }: RequestState): Topic[] {
  const token = cookies.get(SIGN_IN_COOKIE);
  if (!user) return [];
  return token ? [accountTopic(user.id), ticketTopic(digestOf(token))] : [accountTopic(user.id)];
}
