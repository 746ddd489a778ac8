import type { Request } from 'express';
import type { Role, User } from '../support/current-request.js';
import type { Awaitable } from '../support/types.js';

export { hasRole } from '../support/current-request.js';
export type { Role, User };

/** Says who made a request. Provide this class in any module; without one, Purlin reads `request.user`. */
export abstract class UserSource {
  abstract userOf(request: Request): Awaitable<User | undefined>;
  /** @internal Whether the user came from this source, and `findAgain` can read them anew. */
  canFindAgain?(user: User): boolean;
  /** @internal Undefined for one who could no longer sign in. */
  findAgain?(id: User['id']): Promise<User | undefined>;
}

/** Takes the user that Passport, a Nest guard or other middleware left on the request. */
export class RequestUserSource extends UserSource {
  userOf(request: Request): User | undefined {
    const { user } = request as { user?: Record<string, unknown> | null };
    if (!user) return undefined;
    // In a Passport profile, `name` is an object.
    const name = [user.name, user.username, user.email].find((text) => typeof text === 'string');
    const id = (user.id ?? user.sub ?? user.userId ?? name) as User['id'] | undefined;
    if (id === undefined) return undefined;
    const roles = [user.roles ?? user.role]
      .flat()
      .filter((role) => typeof role === 'string' || typeof role === 'number');
    return { ...user, id, name: name ?? String(id), roles };
  }
}
