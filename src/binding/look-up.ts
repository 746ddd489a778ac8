import { BadRequestException } from '@nestjs/common';
import type { ActionContext } from '../context/action-context.js';
import { may } from '../records/access/rights.js';
import { matching } from '../records/look-up-matches.js';
import { narrowed } from '../records/narrowed-repository.js';
import { Repositories } from '../records/repository.js';
import type { Scope } from '../records/scope.js';
import { readText, Unreadable } from '../model/conversion.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { json } from '../results/action-result.js';
import { checkLimit } from '../support/limits.js';
import { t } from '../support/translate.js';

/** Names the field whose matches a script asks for, in place of the page. */
export const LOOK_UP_FIELD = '_lookup';

export { SEARCH_PREFIX } from '../http/posted-names.js';

export function readSearch(typed = ''): string {
  const text = typed.trim();
  if (readText(text) instanceof Unreadable)
    throw new BadRequestException(t('The search holds a character that no text has.'));
  checkLimit('searchLength', text.length);
  return text;
}

/**
 * `field` is the one that the action takes under the posted `name`. The action's view must draw a control for it too,
 * so a look-up shows no more than the page itself could.
 */
export function answerLookUp(
  context: ActionContext,
  name: string,
  field: Field | undefined,
  search: string,
  within?: Scope<object>,
): void {
  if (!field?.target || field.kind === 'rows') throw noSuchLookUp();
  const model = ModelMetadata.targetOf(field);
  if (!may('read', model)) throw noSuchLookUp();
  context.lookUp = {
    control: name,
    async answer(isDrawn) {
      if (!isDrawn) throw noSuchLookUp();
      return json(await matching(model, narrowed(context.get(Repositories).of(model.type), within), search));
    },
  };
}

function noSuchLookUp(): Error {
  return new BadRequestException(`${LOOK_UP_FIELD} must name a related field of this page.`);
}
