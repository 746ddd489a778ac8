import type { ModelMetadata } from '../../model/model-metadata.js';
import { entryOf, memo } from '../../support/memo.js';
import type { Awaitable } from '../../support/types.js';
import { hidesAnything } from '../access/redact.js';
import { isUniqueInTenant } from '../access/tenancy.js';
import type { RecordOptions } from '../options.js';
import type { Problem } from '../refusals.js';
import { findUnfitChoices, isNarrowed } from '../rules/choices.js';
import { findMissingAnswers } from '../rules/conditional-fields.js';
import { reserveNumbers } from '../rules/numbering.js';
import { feedsRollups } from '../rules/rollups.js';
import { hasField, hasRules, withOwnedModels } from '../rules/ruled-models.js';
import { findUnanswered } from '../rules/transitions.js';
import type { RecordStore } from '../store.js';
import { findCycles } from './cycles.js';
import type { Draft } from './draft.js';
import { findRepeats, trimUniqueTexts } from './uniqueness.js';
import { findBrokenRules, findLostValues } from './validation.js';

/** One step of a save, inside its transaction. It may change the draft; a problem refuses the write. */
export type Stage = (draft: Draft, store: RecordStore) => Awaitable<Problem[] | void>;

export interface Stages {
  /** The model has business rules, which give some fields their values. */
  derives: boolean;
  beforeStoring: Stage[];
  /** These judge the end state, which the store then shows. */
  afterStoring: Stage[];
  /** Other models' roll-ups count its records. */
  rollsUp: boolean;
}

const known = memo<RecordOptions, Map<ModelMetadata, Stages>>(() => new Map());

/** Worked out once for each model, so that a rule which it does not have costs its writes nothing. */
export function stagesOf(model: ModelMetadata, options: RecordOptions): Stages {
  return entryOf(known(options), model, () => {
    const models = withOwnedModels(model);
    const fields = models.flatMap(({ storedFields }) => storedFields);
    const hasUniqueTexts = options.uniqueIgnoresCase && fields.some(({ ignoresCase }) => ignoresCase);
    const mayLackIndex = models.some(
      (each) =>
        each.uniqueTogether.length > 0 || each.storedFields.some((field) => isUniqueInTenant(each, field)),
    );
    // A form cannot run validate() on a record that it has only a part of.
    const validates = options.validate || hidesAnything(model);
    const hasTrees = fields.some(({ noCycles }) => noCycles);
    return {
      derives: hasRules(model),
      rollsUp: feedsRollups(model),
      beforeStoring: [
        ...(hasUniqueTexts ? [trimUniqueTexts] : []),
        findLostValues,
        ...(model.workflow ? [findUnanswered] : []),
        ...(hasField(model, ({ onlyWhen }) => onlyWhen?.required) ? [findMissingAnswers] : []),
        ...(validates ? [findBrokenRules] : []),
        ...([...fields, ...models.flatMap(({ listFields }) => listFields)].some(isNarrowed)
          ? [findUnfitChoices]
          : []),
        ...(fields.some(({ numbering }) => numbering) ? [reserveNumbers] : []),
      ],
      afterStoring: [
        ...(hasUniqueTexts || mayLackIndex ? [findRepeats] : []),
        ...(hasTrees ? [findCycles] : []),
      ],
    };
  });
}
