import type { EntityManager, EntityMetadata, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { fileTransformer, type StoredFile } from '../model/stored-file.js';

type Relation = EntityMetadata['relations'][number];

export function fileColumnsOf({ columns }: EntityMetadata): EntityMetadata['columns'] {
  return columns.filter(({ transformer }) => transformer === fileTransformer);
}

/** Whether deleting one of its rows makes the database delete rows that hold files. */
export function hasFilesBelow(entity: EntityMetadata, seen = new Set<EntityMetadata>()): boolean {
  if (seen.has(entity)) return false;
  seen.add(entity);
  return cascadesFrom(entity).some(
    ({ entityMetadata: child }) => fileColumnsOf(child).length > 0 || hasFilesBelow(child, seen),
  );
}

/** The files of the rows that the database is about to delete along with `record`, telling nobody. */
export async function filesBelow(
  manager: EntityManager,
  entity: EntityMetadata,
  record: ObjectLiteral,
  seen = new Set([identityOf(entity, record)]),
): Promise<string[]> {
  const ids: string[] = [];
  for (const relation of cascadesFrom(entity)) {
    const child = relation.entityMetadata;
    if (fileColumnsOf(child).length === 0 && !hasFilesBelow(child)) continue;
    const where = relation.createValueMap(entity.getEntityIdMap(record)) as FindOptionsWhere<ObjectLiteral>;
    for (const row of await manager.find(child.target, {
      where,
      withDeleted: true,
      loadEagerRelations: false,
    })) {
      if (seen.has(identityOf(child, row))) continue;
      seen.add(identityOf(child, row));
      const files = fileColumnsOf(child).map((column) => column.getEntityValue(row) as StoredFile | null);
      ids.push(...files.flatMap((file) => file?.id ?? []), ...(await filesBelow(manager, child, row, seen)));
    }
  }
  return ids;
}

function cascadesFrom(entity: EntityMetadata): Relation[] {
  return entity.connection.entityMetadatas
    .flatMap(({ relationsWithJoinColumns }) => relationsWithJoinColumns)
    .filter(
      ({ inverseEntityMetadata, onDelete }) => inverseEntityMetadata === entity && onDelete === 'CASCADE',
    );
}

function identityOf(entity: EntityMetadata, row: ObjectLiteral): string {
  return JSON.stringify([entity.tablePath, entity.getEntityIdMap(row)]);
}
