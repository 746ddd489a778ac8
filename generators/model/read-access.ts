import type { ClassDeclaration, Decorator } from 'ts-morph';
import { classRulesFrom } from '../../src/model/access.js';
import type { Role } from '../../src/support/current-request.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { entriesOf, listOf, purlinDecoratorsOf } from './literals.js';
import { lineageOf, type Property } from './properties.js';

/** From the nearest class that has `@Access`. */
export function classAccessOf(type: ClassDeclaration): ModelDescription['access'] {
  const options = optionsOf('Access', lineageOf(type).toReversed());
  return options && classRulesFrom(options);
}

export function fieldAccessOf({ declarations }: Property): Pick<FieldDescription, 'access' | 'tenant'> {
  const [access, tenant] = ['Access', 'Tenant'].map((name) => optionsOf(name, declarations));
  return {
    ...(access && { access: { read: access.read, write: access.write ?? access.read } }),
    ...(tenant && { tenant: { seeAll: Array.isArray(tenant.seeAll) ? tenant.seeAll : [] } }),
  };
}

function optionsOf(
  name: string,
  holders: { getDecorators(): Decorator[] }[],
): Record<string, Role[] | 'rule'> | undefined {
  const [decorator] = purlinDecoratorsOf(name, holders);
  if (!decorator) return undefined;
  const entries = [...(entriesOf(decorator.getArguments()[0]) ?? [])];
  return Object.fromEntries(entries.map(([option, value]) => [option, listOf(value) ?? 'rule']));
}
