import { Injectable } from '@nestjs/common';
import { digestOf } from '../http/signer.js';
import { PurlinError } from '../support/errors.js';
import type { Account } from './account.js';
import { Tickets } from './tickets.js';

const MOST_DAYS = 3650;

export interface ApiToken {
  /** Names the token, and is no secret. */
  id: string;
  expires: Date;
}

/** Bearer tokens for the API. One acts as its account, and ends when that is disabled or gets a new password. */
@Injectable()
export class ApiTokens {
  /** @internal */
  constructor(private readonly tickets: Tickets) {}

  /** Only a digest of `secret` is kept, so it cannot be shown again. */
  async issue(
    account: Account,
    { days = 90 }: { days?: number } = {},
  ): Promise<ApiToken & { secret: string }> {
    if (!(days > 0 && days <= MOST_DAYS)) {
      throw new PurlinError(`A token's days must be a number above 0 and up to ${MOST_DAYS}; got ${days}.`);
    }
    const seconds = Math.ceil(days * 86_400);
    const expires = new Date(Date.now() + seconds * 1000);
    const secret = await this.tickets.issue('api', account, seconds);
    return { id: idOf(digestOf(secret)), expires, secret };
  }

  async list(account: Account): Promise<ApiToken[]> {
    const tickets = await this.tickets.list('api', account);
    return tickets.map(({ digest, expiresAt }) => ({ id: idOf(digest), expires: new Date(expiresAt) }));
  }

  /** False when the account has no such token. */
  async revoke(account: Account, id: string): Promise<boolean> {
    const ticket = (await this.tickets.list('api', account)).find(({ digest }) => idOf(digest) === id);
    if (ticket) await this.tickets.revokeByDigest(ticket.digest);
    return ticket !== undefined;
  }
}

function idOf(digest: string): string {
  return Buffer.from(digest, 'base64url').toString('hex', 0, 6);
}
