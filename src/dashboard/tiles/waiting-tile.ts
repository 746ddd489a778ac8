import { ModelMetadata } from '../../model/model-metadata.js';
import { transitionOf } from '../../records/rules/steps.js';
import { PurlinError } from '../../support/errors.js';
import type { ModelClass } from '../../support/types.js';
import { defineTile, type Tile } from '../tile.js';
import { checkList, type ListTileOptions } from './list-tile.js';
import { mayUse } from './where.js';

export interface WaitingTileOptions<T> extends ListTileOptions<T> {
  /** By their names in the model's `@Workflow`. By default, all of them. */
  transitions?: readonly string[];
}

/**
 * The records that the user can take through a transition now, each with its button.
 *
 * @example
 * waitingTile('Invoices to approve', Invoice, { transitions: ['approve'], show: ['customer', 'total'] })
 */
export function waitingTile<T extends object>(
  title: string,
  type: ModelClass<T>,
  given: WaitingTileOptions<NoInfer<T>> = {},
): Tile {
  const options = given as WaitingTileOptions<object>;
  return defineTile(title, () => [type], options, {
    check() {
      const model = ModelMetadata.of<object>(type);
      if (!model.workflow) throw new PurlinError(`${type.name} has no @Workflow, so nothing of it waits.`);
      for (const name of options.transitions ?? []) transitionOf(model, name);
      checkList(model, options);
    },
    async isFor(context) {
      const model = ModelMetadata.of<object>(type);
      if (!mayUse(context, model, options.where, [options.sort, model.workflow?.field])) return false;
      return (await (await import('./load-waiting.js')).stepsOfUser(context, model, options)).length > 0;
    },
    load: async (context) =>
      (await import('./load-waiting.js')).loadWaiting(context, ModelMetadata.of(type), options),
  });
}
