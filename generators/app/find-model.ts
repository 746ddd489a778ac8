import { ModelMetadata } from '../../src/model/model-metadata.js';
import type { RouteTable } from '../../src/routing/route-table.js';
import { PurlinError } from '../../src/support/errors.js';
import type { ModelClass } from '../../src/support/types.js';

/** The model that a command line names, as `Product` or `shop/Product`. */
export function findModel({ areas }: RouteTable, name: string): ModelMetadata {
  const all = areas.flatMap(({ name: area, entities = [] }) =>
    entities
      .flatMap(
        (entity) =>
          ((typeof entity === 'function' ? entity : entity.options.target) ?? []) as ModelClass | [],
      )
      .map((type) => ({ type, path: `${area}/${type.name}` })),
  );
  const found = all.filter(({ type, path }) => type.name === name || path === name);
  if (new Set(found.map(({ type }) => type)).size === 1) return ModelMetadata.of(found[0].type);
  if (found.length > 0)
    throw new PurlinError(`Say which ${name}: ${found.map(({ path }) => path).join(' or ')}.`);
  const known = all.map(({ type }) => type.name).join(', ') || 'none';
  throw new PurlinError(
    `No area has an entity for ${name}. Scaffold it first. Models that have one: ${known}.`,
  );
}
