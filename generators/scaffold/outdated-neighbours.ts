import { Node, type ClassDeclaration } from 'ts-morph';
import { leavesOf } from '../model/columns.js';
import { columnTypeOf } from '../model/tables.js';
import type { ModelDescription } from '../model/description.js';
import type { Mapping } from '../model/mappings.js';
import type { ModelReader } from '../model/model-reader.js';
import { lineageOf } from '../model/properties.js';
import { isUniqueOverall } from '../model/tenancy.js';

/**
 * The other ends of the relations that have changed in some models. A relation is stored once, for both of its
 * models, so planning one end alone would leave its links behind.
 */
export function outdatedNeighbours(reader: ModelReader, models: ModelDescription[]): ModelDescription[] {
  const entities = [...reader.mappings];
  const lostTheirInverse = entities.filter(([, { relations }]) =>
    [...relations.values()].some(
      ({ method, target, inverse }) =>
        (method === 'collection' || method === 'referrers') &&
        models.some(
          ({ name, fields, mapped }) =>
            name === target &&
            mapped?.includes(inverse ?? '') &&
            !fields.some(
              (field) =>
                field.name === inverse &&
                field.kind === (method === 'collection' ? 'reference' : 'references'),
            ),
        ),
    ),
  );
  const ofChangedLists = models.flatMap((model) => {
    const relations = entities.find(([, { entity }]) => entity === model.entity)?.[1].relations;
    return model.fields.flatMap(({ name, target, inverse, kind }) => {
      const relation = relations?.get(name);
      const wasFarSide = relation?.method === 'collection' || relation?.method === 'referrers';
      const hasChanged = wasFarSide
        ? relation.inverse !== inverse
        : kind === 'collection' && relation !== undefined;
      return target && hasChanged ? target : [];
    });
  });
  const withNewKeys = models
    .flatMap((model) =>
      leavesOf(model).flatMap(({ field }) => (field.kind !== 'collection' && field.target) || []),
    )
    .filter((target) => mayHaveNewKey(reader, target));
  const found = [
    ...withNewKeys,
    ...reader.read(lostTheirInverse.map(([type]) => type)),
    ...ofChangedLists,
    ...withOtherUniques(reader, models),
  ];
  return [...new Set(found)].filter((model) => !models.includes(model));
}

/** A tenant that comes or goes changes what `@Unique()` means in every model below it, and in the accounts. */
function withOtherUniques(reader: ModelReader, models: ModelDescription[]): ModelDescription[] {
  const hasTenants = reader.withTenants.length > 0 || models.some(({ tenancy }) => tenancy);
  // Reading every model is slow, and would let a mistake in any one stop the run.
  const candidates = [...reader.mappings].filter(
    ([type, mapping]) =>
      ((hasTenants && mapping.unique.size > 0) || lacksUnique(type, mapping)) &&
      reader.earlier.generated.some(({ entity }) => entity.file === mapping.entity.file),
  );
  return candidates.flatMap(([type, mapping]) =>
    reader
      .read([type])
      .filter((model) =>
        leavesOf(model).some(
          ({ path, field }) =>
            field.unique && maps(mapping, path) && isUniqueOverall(field) !== mapping.unique.has(path),
        ),
      ),
  );
}

function maps({ columns, relations }: Mapping, path: string): boolean {
  return columns.has(path) || relations.has(path);
}

/** Whether a property has `@Unique()` while its column is not `unique`, as in a tenant's model. */
function lacksUnique(type: ClassDeclaration, mapping: Mapping, prefix = ''): boolean {
  const paths = [...mapping.columns.keys(), ...mapping.relations.keys()];
  return lineageOf(type)
    .flatMap((each) => each.getProperties())
    .some((property) => {
      const path = prefix + property.getName();
      if (maps(mapping, path))
        return property.getDecorator('Unique') !== undefined && !mapping.unique.has(path);
      if (!paths.some((other) => other.startsWith(`${path}.`))) return false;
      const embedded = property.getType().getNonNullableType().getSymbol()?.getValueDeclaration();
      return Node.isClassDeclaration(embedded) && lacksUnique(embedded, mapping, `${path}.`);
    });
}

/** What refers to a model is planned by its table's name and its key as the class has them, so the table must follow. */
function mayHaveNewKey({ earlier }: ModelReader, { entity, tableName, keys }: ModelDescription): boolean {
  const before = earlier.generated.find((each) => each.entity.file === entity.file);
  if (!before) return false;
  // An entity need not say what the choices are, and a key that is a reference is as new as what it refers to.
  const isSame = keys.every(
    (key) => !key.choices && !key.target && before.types.get(key.name)?.method === columnTypeOf(key),
  );
  return !isSame || before.tableName !== tableName;
}
