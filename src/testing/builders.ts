import type { User } from '../context/user.js';
import { DEFAULT_PAGE_SIZE, type GridQuery } from '../records/page.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { Session } from '../session/session.js';
import { TempData } from '../session/temp-data.js';
import type { ModelClass } from '../support/types.js';

/** What `@FromGrid` would give an action: the first page, unless `query` says otherwise. */
export function gridQueryOf<T extends object>(
  type: ModelClass<T>,
  query: GridQuery<NoInfer<T>> = {},
): GridQuery<T> {
  // A property may be in the class and not yet in the entity, which the compiler cannot see.
  for (const name of [query.sort ?? [], Object.keys(query.filters ?? {})].flat())
    ModelMetadata.of(type).field(name);
  return { page: 1, size: DEFAULT_PAGE_SIZE, dir: 'asc', q: '', filters: {}, ...query };
}

/** A user, with any property that the app's accounts have, such as their tenant. */
export type GivenUser = Partial<User> | (Partial<User> & Record<string, unknown>);

/** A user with no roles, unless `user` gives some. */
export function userOf(user: GivenUser = {}): User {
  const { name = 'tester@example.com' } = user;
  return { id: name, name, roles: [], ...user };
}

export function sessionOf(values: Record<string, unknown> = {}, { readOnly = false } = {}): Session {
  const stored = new Session();
  for (const [key, value] of Object.entries(values)) stored.set(key, value);
  return new Session(stored.values, readOnly);
}

export function tempDataOf(values: Record<string, unknown> = {}): TempData {
  const tempData = new TempData();
  for (const [key, value] of Object.entries(values)) tempData.set(key, value);
  return tempData;
}
