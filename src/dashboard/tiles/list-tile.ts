import { ModelMetadata } from '../../model/model-metadata.js';
import { PurlinError } from '../../support/errors.js';
import type { FieldPath, ModelClass } from '../../support/types.js';
import { defineTile, type Tile, type TileOptions } from '../tile.js';
import { checkNames, mayUse, type Where } from './where.js';

const MOST_ROWS = 50;

export interface ListTileOptions<T> extends TileOptions {
  where?: Where<T>;
  /** By default, the key. */
  sort?: FieldPath<T>;
  dir?: 'asc' | 'desc';
  /** Fields to show with each record's name. */
  show?: readonly FieldPath<T>[];
  /** How many records. Default: 5. */
  rows?: number;
}

/**
 * The first few records of a list.
 *
 * @example
 * listTile('Low on stock', Product, { where: { stock: { to: 20 } }, sort: 'stock', show: ['stock'] })
 */
export function listTile<T extends object>(
  title: string,
  type: ModelClass<T>,
  given: ListTileOptions<NoInfer<T>> = {},
): Tile {
  const options = given as ListTileOptions<object>;
  return defineTile(title, () => [type], options, {
    check: () => checkList(ModelMetadata.of(type), options),
    isFor: (context) => mayUse(context, ModelMetadata.of(type), options.where, [options.sort]),
    load: async (context) =>
      (await import('./load-list.js')).loadList(context, ModelMetadata.of(type), options),
  });
}

/** @internal */
export function checkList(
  model: ModelMetadata,
  { where, sort, show = [], rows = 1 }: ListTileOptions<object>,
): void {
  checkNames(model, where, [sort, ...show]);
  if (!Number.isInteger(rows) || rows < 1 || rows > MOST_ROWS)
    throw new PurlinError(`Its rows must be a whole number from 1 to ${MOST_ROWS}.`);
}
