import { parametersOf } from '../context/parameters.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { isPlainRepository } from '../records/repository.js';
import type { Action } from '../routing/action.js';
import { readProperty } from '../support/types.js';

/*
 * Code cannot be made to wait for a list, and no decorator says which it reads. So lists are left unloaded only where
 * an action's text shows that it reads none, as the scaffolded ones do. Any other action gets whole records.
 */

/** `return view(await this.orders.page(query))`, and nothing else. */
const HANDS_PAGE_ON =
  /^async[^()]+\((?<query>[^(),]+)\)\{return(?<result>view|resources)\(await(?:this\.(?<store>[^().]+)\.page\(|findPage\(this\.[^(),]+,)\k<query>\)\);?\}$/;

/** It starts with `if (!ticked.isConfirmed) return ticked.confirmation(…)`, whose arguments do not use the selection. */
const ASKS_FIRST =
  /^async[^()]+\((?<ticked>[^(),]+)\)\{if\(!\k<ticked>\.isConfirmed\)return\k<ticked>\.confirmation\((?:(?!\k<ticked>)[^;])*\);/;

/** The lists to load with an action's page. Undefined when its code may read any. */
export function shownListsOf(action: Action, controller: object): string[] | undefined {
  const shows = parametersOf(action)[0]?.shows;
  const model = shows?.as === 'list' && ModelMetadata.of(shows.type);
  if (!model || model.listFields.length === 0) return undefined;
  const { result, store } = HANDS_PAGE_ON.exec(textOf(action))?.groups ?? {};
  if (!result || (store && !isPlainRepository(readProperty(controller, store)))) return undefined;
  // A view loads a list when it reads one.
  if (result === 'view') return [];
  return model.listFields.filter((field) => !isWithheld(model, field)).map(({ name }) => name);
}

/** Whether a bulk action reads none of its records until they are confirmed. */
export function asksFirst(action: Action): boolean {
  return ASKS_FIRST.test(textOf(action));
}

/** With no spaces, and with an import as it was written, which CommonJS spells `(0, purlin_1.view)`. */
function textOf({ handler }: Action): string {
  return String(handler)
    .replace(/\s/g, '')
    .replace(/\(0,\w+\.(\w+)\)/g, '$1');
}
