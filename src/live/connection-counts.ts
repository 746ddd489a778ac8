import type { Request } from 'express';
import type { User } from '../context/user.js';
import type { LiveOptions } from './options.js';

/** A whole office may be behind one address. */
const USERS_PER_ADDRESS = 10;

/** Bounds the connections that one user, or the visitors from one address, hold open. */
export class ConnectionCounts {
  private readonly counts = new Map<string, number>();
  private readonly most: number;

  constructor({ connectionsPerUser = 20 }: LiveOptions) {
    this.most = connectionsPerUser;
  }

  /** Gives the function that frees the place; nothing, when there is none left. */
  take(userId: User['id'] | null | undefined, { ip }: Pick<Request, 'ip'>): (() => void) | undefined {
    const isVisitor = userId === null || userId === undefined;
    const owner = isVisitor ? `address ${ip}` : `user ${userId}`;
    const count = this.counts.get(owner) ?? 0;
    if (count >= this.most * (isVisitor ? USERS_PER_ADDRESS : 1)) return undefined;
    this.counts.set(owner, count + 1);
    return () => {
      const left = (this.counts.get(owner) ?? 1) - 1;
      if (left > 0) this.counts.set(owner, left);
      else this.counts.delete(owner);
    };
  }
}
