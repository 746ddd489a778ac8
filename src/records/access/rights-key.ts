import { declared } from '../../model/access.js';
import { readProperty } from '../../support/types.js';
import { restrictedActor } from './declared.js';
import { keyOfTenant } from './tenancy.js';

/**
 * The same for two actors only if the declarations show them the same records and fields: their roles and their tenants.
 * Empty where nothing is declared. It does not cover rules that are functions, which may tell any two users apart.
 */
export function rightsKey(): string {
  const actor = restrictedActor();
  if (!actor) return '';
  const { user, items } = actor;
  const tenants = [...new Set(declared.tenantProperties.map(({ name }) => name))].map((name) =>
    [user && readProperty(user, name), items.get(name)].map((value) => keyOfTenant(name, value) ?? null),
  );
  return JSON.stringify([user?.roles.map((role) => String(role).toLowerCase()).sort() ?? null, tenants]);
}
