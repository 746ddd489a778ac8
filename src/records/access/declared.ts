import { declared } from '../../model/access.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import {
  currentRequest,
  hasRole,
  type CurrentRequest,
  type Role,
  type User,
} from '../../support/current-request.js';

/** Whoever is acting, if rights and tenants apply to them and any have been declared. */
export function restrictedActor(): CurrentRequest | undefined {
  const actor = declared.count > 0 ? currentRequest.getStore() : undefined;
  return actor?.unrestricted ? undefined : actor;
}

export function holdsAny(user: User | undefined, roles: readonly Role[]): boolean {
  return roles.some((role) => hasRole(user, role));
}

/** As `memo`, but worked out again after another class has made a declaration. */
export function perModel<T>(make: (model: ModelMetadata) => T): (model: ModelMetadata) => T {
  let [known, count] = [new WeakMap<ModelMetadata, T>(), 0];
  return (model) => {
    if (count !== declared.count) [known, count] = [new WeakMap(), declared.count];
    if (!known.has(model)) known.set(model, make(model));
    return known.get(model) as T;
  };
}
