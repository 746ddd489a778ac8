import { isExtreme } from '../../src/model/business/rule-types.js';
import { leavesOf } from './columns.js';
import type { ModelDescription } from './description.js';
import { tenantUniquesOf } from './tenancy.js';

/** The unique rules over several properties that follow from the model, and that its entity is given. */
export function uniquesOf(model: ModelDescription): string[][] {
  const sets = uniqueSetsOf(model).map((paths) => uniqueColumnsFor(model, paths));
  return [...tenantUniquesOf(model), ...sets.filter((paths) => paths !== undefined)];
}

/** For the write path's look for duplicates where no unique rule can hold, and for the next least or most of a roll-up. */
export function ruleIndexesOf(model: ModelDescription): string[][] {
  const unenforced = uniqueSetsOf(model).filter((paths) => !uniqueColumnsFor(model, paths));
  const extremes = model.fields.flatMap(({ name, kind, target }) =>
    (kind === 'reference' && target ? target.fields : []).flatMap(({ rollup }) => {
      const list = target?.fields.find((field) => field.name === rollup?.list);
      if (!rollup || !isExtreme(rollup) || list?.target !== model || list.inverse !== name) return [];
      return [[...new Set([name, ...Object.keys(rollup.where), rollup.of as string])]];
    }),
  );
  return [...unenforced, ...extremes];
}

/** In an entity that Purlin writes, a `@Numbered` field is `unique` itself. */
function uniqueSetsOf({ uniqueTogether = [], decorated, fields }: ModelDescription): string[][] {
  const numbered = decorated ? fields.filter(({ numbering, unique }) => numbering && !unique) : [];
  return [...uniqueTogether, ...numbered.map(({ name }) => [name])];
}

/** Undefined where the set is unique within a tenant that the table does not hold. */
function uniqueColumnsFor(model: ModelDescription, paths: string[]): string[] | undefined {
  const { tenancy } = model;
  // What refers to one tenant's record cannot clash with another's.
  const namesTenant = leavesOf(model).some(
    ({ path, field }) => paths.includes(path) && (field === tenancy?.field || field.target?.tenancy),
  );
  if (!tenancy || tenancy.isRoot || namesTenant) return paths;
  return tenancy.field && [tenancy.field.name, ...paths];
}
