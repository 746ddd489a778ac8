import type { ActionContext } from '../context/action-context.js';
import type { RouteContext } from '../context/route-context.js';
import { hasRole, type Role } from '../context/user.js';
import { WithFilter, type Filter, type FilterDecorator } from '../filters/filter.js';
import { PurlinError } from '../support/errors.js';
import type { Awaitable } from '../support/types.js';
import { AccessRules } from './access-rules.js';

export interface AuthorizeOptions<R extends Role = Role> {
  /** The user must have one of these: a list, or names with commas between. Case is ignored. */
  roles?: R | readonly R[];
  /** The user's name must be one of these, likewise. */
  users?: string | readonly string[];
  /** A name from `PurlinModule.forRoot({ authorization: { policies } })`, which must hold too. */
  policy?: string;
}

/** Extend it and override `isAuthorized`; links and `@AllowAnonymous()` then follow your rule too. */
export class AuthorizeFilter<Options extends AuthorizeOptions = AuthorizeOptions> implements Filter<Options> {
  static allowMultiple = true;

  async onAuthorization(context: ActionContext, options: Options): Promise<void> {
    if (!(await this.isAuthorized(context, options)))
      context.result = context.get(AccessRules).refusal(context);
  }

  isAuthorized(context: RouteContext, { roles, users, policy }: AuthorizeOptions = {}): Awaitable<boolean> {
    const { user } = context;
    if (!user) return false;
    const [names, anyOf] = [listOf(users), listOf(roles)];
    if (names.length > 0 && !names.some((name) => name.toLowerCase() === user.name.toLowerCase()))
      return false;
    if (anyOf.length > 0 && !anyOf.some((role) => hasRole(user, role))) return false;
    return policy === undefined || context.get(AccessRules).policy(policy)(user, context);
  }
}

/**
 * Requires a signed-in user, and whatever else the options say. When several apply, all must pass.
 *
 * @example
 * \@Authorize({ roles: ['Editor', 'Admin'] })
 */
export function Authorize<R extends Role = Role>({
  order,
  ...options
}: AuthorizeOptions<R> & { order?: number } = {}): FilterDecorator {
  for (const name of ['roles', 'users', 'policy'] as const) {
    // Read as "no condition", a list that came out empty would let every user in.
    if (name in options && listOf(options[name]).length === 0) {
      throw new PurlinError(`@Authorize got no ${name}. Name at least one, or leave "${name}" out.`);
    }
  }
  return WithFilter<AuthorizeOptions>(AuthorizeFilter, { options, order });
}

export function listOf(names: Role | readonly Role[] | undefined): string[] {
  if (names === undefined) return [];
  const parts = [names ?? []].flat().flatMap((name) => String(name).split(','));
  return parts.map((name) => name.trim()).filter(Boolean);
}
