import { EntitySchema, type EntitySchemaColumnOptions } from 'typeorm';
import type { ModelClass } from '../support/types.js';
import type { Relation } from './relation.js';

export interface EmbeddedMapping {
  /** Each under its full name in the table, such as `address_city`. */
  columns: Partial<Record<string, EntitySchemaColumnOptions>>;
  relations?: Record<string, Relation>;
  embeddeds?: Record<string, Embedded>;
}

/** TypeORM's options for an embedded value, with what Purlin must know besides. */
export interface Embedded {
  schema: EntitySchema;
  prefix: false;
  /** @internal */
  shape: ModelClass;
  /** @internal */
  optional: boolean;
  /** @internal */
  mapping: EmbeddedMapping;
}

/** A value with fields of its own, kept in its record's table. An optional one is null when all its columns are. */
export function embedded(
  shape: ModelClass,
  { optional = false, ...mapping }: EmbeddedMapping & { optional?: boolean },
): Embedded {
  // TypeORM keeps columns by class, so two addresses of one customer need a class each.
  const target = class extends shape {};
  const schema = new EntitySchema<object>({
    name: shape.name,
    target,
    ...(optional ? nullable(mapping) : mapping),
  });
  return { schema, prefix: false, shape, optional, mapping };
}

function nullable({ columns, relations = {}, embeddeds = {} }: EmbeddedMapping): EmbeddedMapping {
  const each = <T, Made>(items: Record<string, T>, change: (item: T) => Made): Record<string, Made> =>
    Object.fromEntries(Object.entries(items).map(([name, item]) => [name, change(item)]));
  return {
    columns: each(columns, (column) => column && { ...column, nullable: true }),
    relations: each(relations, (reference) => ({ ...reference, nullable: true })),
    embeddeds: each(embeddeds, ({ shape, mapping }) => embedded(shape, { ...mapping, optional: true })),
  };
}
