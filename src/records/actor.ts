import { currentRequest, type CurrentRequest, type User } from '../support/current-request.js';
import { restrictedActor } from './access/declared.js';

/** On whose behalf code is running: a request's user, or whoever `actAs` named. */
export interface Actor {
  /** None for a visitor, and for code that no request started. */
  readonly user: User | undefined;
  /** The app's own values, as a request's filters left them in `context.items`. */
  readonly items: Map<unknown, unknown>;
  /** No rights, tenants or scopes apply. That is so outside a request, until `actAs` names a user. */
  readonly unrestricted: boolean;
}

const NO_MESSAGES = new Map<string, string>();

export function currentActor(): Actor {
  const { user, items, unrestricted = false } = currentRequest.getStore() ?? outsideRequests();
  return { user, items, unrestricted };
}

/**
 * Runs `work`, and all that it starts, as someone else. What `actor` leaves out stays as it is,
 * but naming a user brings back the restrictions.
 *
 * @example
 * await actAs({ user: clerk }, () => this.orders.page());
 * await actAs({ unrestricted: true }, () => this.orders.update(order, { checked: true }));
 */
export function actAs<T>(actor: Partial<Actor>, work: () => T): T {
  const outer = currentRequest.getStore() ?? outsideRequests();
  const namesUser = 'user' in actor;
  const inner: CurrentRequest = {
    user: namesUser ? actor.user : outer.user,
    items: actor.items ?? outer.items,
    unrestricted: actor.unrestricted ?? (!namesUser && outer.unrestricted),
    messages: outer.messages,
    language: outer.language,
    limits: outer.limits,
    confirm: outer.confirm,
    job: outer.job,
  };
  return currentRequest.run(inner, work);
}

function outsideRequests(): CurrentRequest {
  return { user: undefined, items: new Map(), unrestricted: true, messages: NO_MESSAGES, language: 'en' };
}

/** For Purlin's own reads of what the actor may not see, such as the stored record under a change. */
export function withoutRestrictions<T>(work: () => T): T {
  return restrictedActor() ? actAs({ unrestricted: true }, work) : work();
}
