import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { bearerOf } from '../api/bearer.js';
import { RequestState } from '../context/request-state.js';
import { UserSource, type User } from '../context/user.js';
import { Services } from '../support/services.js';
import { distinctRoles, type Account } from './account.js';
import { Tickets } from './tickets.js';

/** Holds a random token and nothing else. */
export const SIGN_IN_COOKIE = 'purlin.sign-in';

/** Reads the account anew for each request, so a change to it counts at once. A visitor costs no query. */
@Injectable()
export class AccountUserSource extends UserSource {
  constructor(
    private readonly services: Services,
    private readonly tickets: Tickets,
  ) {
    super();
  }

  async userOf(request: Request): Promise<User | undefined> {
    const { cookies } = RequestState.of(request, this.services);
    const bearer = bearerOf(request);
    const ticket = await (bearer === undefined
      ? this.tickets.check('sign-in', cookies.get(SIGN_IN_COOKIE))
      : this.tickets.check('api', bearer));
    return ticket && userFor(ticket.account);
  }
}

/** With the fields that the app has added to its model, such as a tenant. */
export function userFor({ password: _password, ...account }: Account): User {
  return { ...account, name: account.email, roles: distinctRoles(account.roles) };
}
