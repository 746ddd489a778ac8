import type { ClassDeclaration } from 'ts-morph';
import { kinds } from '../../src/model/kinds.js';
import { findTenantPath, ownedAccessProblem, placementProblem } from '../../src/model/tenant-paths.js';
import { readIfExists } from '../app/files.js';
import { leavesOf } from './columns.js';
import type { FieldDescription, ModelDescription } from './description.js';
import { lineageOf, propertiesOf } from './properties.js';
import { fieldAccessOf } from './read-access.js';
import type { Reading } from './reading.js';

/** The app's model of an account, and the role that administers it. */
export interface AccountsSetUp {
  name?: string;
  adminRole: string;
}

export function accountsOf(root: string): AccountsSetUp {
  const area = readIfExists(root, 'areas/account/account.area.ts') ?? '';
  return {
    name: /AccountsModule\s*\.forRoot\(\s*([^\s,)]+)/.exec(area)?.[1],
    adminRole: /adminRole:\s*(['"])(.+?)\1/.exec(area)?.[2] ?? 'Admin',
  };
}

export function declaresTenant(type: ClassDeclaration): boolean {
  // Reading every property of every model is slow.
  return (
    lineageOf(type).some((each) => each.getSourceFile().getFullText().includes('Tenant')) &&
    propertiesOf(type).some((property) => fieldAccessOf(property).tenant)
  );
}

/** Says of each of `models` how it belongs to tenants. `all` must have every model that declares one. */
export function markTenancy(
  models: ModelDescription[],
  all: ModelDescription[],
  { name: account, adminRole }: AccountsSetUp,
): void {
  const tenantFields = all.flatMap(({ fields }) => fields.filter(({ tenant }) => tenant));
  if (tenantFields.length === 0) return;
  const pathOf = (start: ModelDescription): ModelDescription['tenancy'] =>
    findTenantPath<ModelDescription, FieldDescription>(start, {
      ...{ adminRole, tenantFields },
      isAccount: ({ name }) => name === account,
      keyOf: ({ key }) => key.name,
      fieldsOf: ({ fields }) => fields,
      parentsOf: ({ fields, owner }) =>
        fields.filter(({ kind, required, isOwner }) => (owner ? isOwner : kind === 'reference' && required)),
      targetOf: ({ target }) => target,
    });
  for (const model of models) {
    const tenancy = (model.tenancy = pathOf(model));
    if (!tenancy || tenancy.isRoot) continue;
    const isAccount = model.name === account;
    if (tenancy.field && !isAccount) tenancy.field.settable = false;
    for (const { path, field } of leavesOf(model)) {
      // People sign in before their tenant is known. And what refers to one tenant's record cannot clash with another's.
      const isGlobal = (isAccount && path === 'email') || (field.target && pathOf(field.target));
      if (field.unique && !isGlobal && field !== tenancy.field) field.uniqueInTenant = true;
    }
  }
}

/** Reports an `@Access` or a `@Tenant()` that is where it cannot be. */
export function checkPlacements(model: ModelDescription, reading: Reading, accounts: AccountsSetUp): void {
  const { fields, owner } = model;
  const check = (field: FieldDescription): void => {
    const problem = placementProblem(field, {
      isMember: !fields.includes(field),
      isAccount: model.name === accounts.name,
      owner: owner?.name,
      firstTenant: fields.find(({ tenant }) => tenant)?.name,
      hasCompositeTarget: (field.target?.keys.length ?? 0) > 1,
    });
    if (problem) reading.report(field, problem);
    if (field.kind === 'rows' && field.target?.access)
      reading.report(field, `owns ${field.target.name}, which ${ownedAccessProblem(model.name)}`);
    field.members?.forEach(check);
  };
  fields.forEach(check);
}

/** Whether no two rows of the whole table may share a value. */
export function isUniqueOverall({ unique, uniqueInTenant }: FieldDescription): boolean {
  return unique && !uniqueInTenant;
}

/** The unique rules that take the tenant in. Only a model that holds its tenant can have them. */
export function tenantUniquesOf(model: ModelDescription): string[][] {
  const tenant = model.tenancy?.field;
  return leavesOf(model).flatMap(({ path, field }) =>
    tenant && field.uniqueInTenant ? [[tenant.name, path]] : [],
  );
}

/** The indexes that keep one tenant's lists, and the look-ups for its duplicates, quick among many tenants. */
export function tenantIndexesOf(model: ModelDescription): string[][] {
  const tenant = model.tenancy?.field;
  const unique = leavesOf(model).filter(({ field }) => field.uniqueInTenant);
  if (!tenant) return unique.map(({ path }) => [path]);
  // Beside a unique rule over the same columns, an index is made in the order that lists sort by.
  return [
    [tenant.name],
    ...unique
      .filter(({ field }) => !field.target && kinds[field.kind].textual)
      .map(({ path }) => [tenant.name, path]),
  ];
}
