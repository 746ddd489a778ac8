import { ModelMetadata } from '../../model/model-metadata.js';
import { entryOf, memo } from '../../support/memo.js';
import type { Awaitable } from '../../support/types.js';
import { hidesAnything } from '../access/redact.js';
import { isUniqueInTenant } from '../access/tenancy.js';
import type { RecordOptions } from '../options.js';
import type { Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import { findCycles } from './cycles.js';
import type { Draft } from './draft.js';
import { findRepeats, trimUniqueTexts } from './uniqueness.js';
import { findBrokenRules, findLostValues } from './validation.js';

/** One step of a save, inside its transaction. It may change the draft; a problem refuses the write. */
export type Stage = (draft: Draft, store: RecordStore) => Awaitable<Problem[] | void>;

export interface Stages {
  beforeStoring: Stage[];
  /** These judge the end state, which the store then shows. */
  afterStoring: Stage[];
}

const known = memo<RecordOptions, Map<ModelMetadata, Stages>>(() => new Map());

/** Worked out once for each model, so that a rule which it does not have costs its writes nothing. */
export function stagesOf(model: ModelMetadata, options: RecordOptions): Stages {
  return entryOf(known(options), model, () => {
    const rows = model.listFields.filter(({ kind }) => kind === 'rows').map(ModelMetadata.targetOf);
    const fields = [model, ...rows].flatMap(({ storedFields }) => storedFields);
    const hasUniqueTexts = options.uniqueIgnoresCase && fields.some(({ ignoresCase }) => ignoresCase);
    const hasUniquesInTenant = [model, ...rows].some((each) =>
      each.storedFields.some((field) => isUniqueInTenant(each, field)),
    );
    // A form cannot run validate() on a record that it has only a part of.
    const validates = options.validate || hidesAnything(model);
    const hasTrees = fields.some(({ noCycles }) => noCycles);
    return {
      beforeStoring: [
        ...(hasUniqueTexts ? [trimUniqueTexts] : []),
        findLostValues,
        ...(validates ? [findBrokenRules] : []),
      ],
      afterStoring: [
        ...(hasUniqueTexts || hasUniquesInTenant ? [findRepeats] : []),
        ...(hasTrees ? [findCycles] : []),
      ],
    };
  });
}
