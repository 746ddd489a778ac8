import { parametersOf } from '../binding/parameters.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isWithheld } from '../model/withheld.js';
import { isPlainRepository } from '../records/repository.js';
import type { Action } from '../routing/action.js';
import { readProperty } from '../support/types.js';

/** A scaffolded list action with no spaces in it: `return view(await this.orders.page(query))`, and nothing else. */
const HANDS_PAGE_ON =
  /^async[^()]+\((?<query>[^(),]+)\)\{return(?<result>view|resources)\(await(?:this\.(?<store>[^().]+)\.page\(|findPage\(this\.[^(),]+,)\k<query>\)\);?\}$/;

/**
 * The lists to load with an action's page, where none of the app's code sees its records before they are shown.
 * Code cannot be made to wait for a list, and no decorator says what it reads, so the action's text is what tells.
 * Undefined for any other action, which gets them all.
 */
export function shownListsOf(action: Action, controller: object): string[] | undefined {
  const shows = parametersOf(action)[0]?.shows;
  const model = shows?.as === 'list' && ModelMetadata.of(shows.type);
  if (!model || model.listFields.length === 0) return undefined;
  // CommonJS spells an import as `(0, purlin_1.view)`.
  const text = String(action.handler)
    .replace(/\s/g, '')
    .replace(/\(0,\w+\.(\w+)\)/g, '$1');
  const { result, store } = HANDS_PAGE_ON.exec(text)?.groups ?? {};
  if (!result || (store && !isPlainRepository(readProperty(controller, store)))) return undefined;
  // A view loads a list when it reads one.
  return result === 'view'
    ? []
    : model.listFields.filter((field) => !isWithheld(model, field)).map(({ name }) => name);
}
