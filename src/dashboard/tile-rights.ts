import type { ActionContext } from '../context/action-context.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { holdsAny } from '../records/access/declared.js';
import { may } from '../records/access/rights.js';
import { PurlinError } from '../support/errors.js';
import type { ListLinks } from './list-links.js';
import type { Tile } from './tile.js';

/** A tile tells nothing that its user could not learn from the lists of its models. */
export async function isForUser(tile: Tile, context: ActionContext, lists: ListLinks): Promise<boolean> {
  const { models, roles, content } = tile;
  if (roles?.length && !holdsAny(context.user, roles)) return false;
  for (const type of models) {
    if (!may('read', ModelMetadata.of(type))) return false;
    if (lists.exist(type)) {
      if (!(await lists.open(type))) return false;
    } else if (!roles) {
      throw new PurlinError(
        `${type.name} has no list page, which would say who may see the tile. ` +
          'Scaffold it, or give the tile its own roles: [] stands for everyone.',
      );
    }
  }
  return (await content.isFor?.(context)) ?? true;
}
