import { AsyncLocalStorage } from 'node:async_hooks';
import type { Limits } from './default-limits.js';
import type { Services } from './services.js';

export type Role = string | number;

/** Whoever is signed in. A source may return an object with more on it. */
export interface User {
  id: string | number;
  /** What `@Authorize({ users })` compares, and what the layout shows. */
  name: string;
  roles: readonly Role[];
}

/** What a singleton, such as a repository, may know of the request that it is working for. */
export interface CurrentRequest {
  readonly user: User | undefined;
  /** The app's own values, as its filters left them in `context.items`. */
  readonly items: Map<unknown, unknown>;
  /** @internal Set by `actAs`. */
  readonly unrestricted?: boolean;
  /** @internal The app's translations, by their English text. */
  readonly messages: ReadonlyMap<string, string>;
  /** @internal The locale that the app's texts are in: English, until it has translations. */
  readonly language: string;
  /** @internal */
  readonly limits?: Limits;
  /** @internal */
  readonly services?: Services;
  /** @internal For an actor that outlasts a request, as a socket's does: whether their sign-in still holds. */
  readonly confirm?: () => Promise<boolean>;
  /** @internal The job that is running. Once it has been broken off, it can store nothing more. */
  readonly job?: { readonly signal: AbortSignal };
}

export const currentRequest = new AsyncLocalStorage<CurrentRequest>();

/** Role names ignore case. */
export function hasRole(user: User | undefined, role: Role): boolean {
  return user?.roles.some((held) => String(held).toLowerCase() === String(role).toLowerCase()) ?? false;
}
