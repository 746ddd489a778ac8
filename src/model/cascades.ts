import { getMetadataArgsStorage } from 'typeorm';
import { lineageOf, type ModelClass } from '../support/types.js';
import { entityOf } from './entity.js';
import type { Relation } from './relation.js';

/** Whether an entity says that the database deletes its records with the one that this reference leads to. */
export function cascadesOnDelete(type: ModelClass, reference: string): boolean {
  const relations: Partial<Record<string, Relation>> = entityOf(type)?.options.relations ?? {};
  const decorated = getMetadataArgsStorage()
    .filterRelations(lineageOf(type))
    .findLast(({ propertyName }) => propertyName === reference);
  return (relations[reference] ?? decorated?.options)?.onDelete === 'CASCADE';
}
