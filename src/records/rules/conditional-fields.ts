import type { Field } from '../../model/field.js';
import { wording } from '../../support/translate.js';
import { readProperty, writeProperty } from '../../support/types.js';
import { problemWith } from '../check-rules.js';
import type { Problem } from '../refusals.js';
import type { Draft } from '../write/draft.js';
import { isWaived } from '../write/waiver.js';
import { runOwnFormulas, unworkable, type Failure } from './formulas.js';
import { isBlank } from './transitions.js';

/**
 * Empties each `@OnlyWhen` field whose condition does not hold, and runs the formulas. Either may read the other's
 * result, so they take turns until the same fields apply twice.
 */
export function settle(draft: Draft): Failure[] {
  const conditional = draft.model.fields.filter(({ onlyWhen }) => onlyWhen);
  const given = conditional.map((field) => draft.value(field));
  const work = (): Failure[] => [...draft.ownRows.flatMap(settle), ...runOwnFormulas(draft)];
  if (conditional.length === 0) return work();

  const held = conditional.map((field) => isHeldByLock(draft, field));
  const judge = (): (boolean | Failure)[] =>
    conditional.map((field, index) => held[index] || ask(draft, field, draft.record));
  let verdicts = judge();
  for (let round = 0; ; round++) {
    const applied = verdicts;
    conditional.forEach((field, index) => {
      const blank = field.kind === 'references' ? [] : null;
      writeProperty(draft.record, field.name, applied[index] === false ? blank : given[index]);
    });
    const failures = work();
    verdicts = judge();
    const unsettled = conditional.filter(
      (_, index) => (verdicts[index] === false) !== (applied[index] === false),
    );
    if (unsettled.length > 0 && round <= conditional.length) continue;
    draft.inapplicable = conditional.filter((_, index) => applied[index] === false);
    return [
      ...failures,
      ...unsettled.map((field) => draft.locate(unworkable(field))),
      ...verdicts.filter((verdict) => typeof verdict === 'object'),
    ];
  }
}

/** A blank from before the rule was written does not stand in the way of a change to another field. */
export function findMissingAnswers({ all }: Draft): Problem[] {
  if (isWaived()) return [];
  return all.flatMap((draft) => {
    const { stored, inapplicable } = draft;
    const isOld = (field: Field): boolean =>
      stored !== undefined && isBlank(readProperty(stored, field.name)) && ask(draft, field, stored) === true;
    return draft.model.fields
      .filter((field) => field.onlyWhen?.required && !inapplicable.includes(field))
      .filter((field) => isBlank(draft.value(field)) && !isOld(field))
      .map((field) => draft.locate(problemWith(field, wording('{label} is required.'))));
  });
}

/** A locked record keeps a value whose condition lapsed before this write, as when a related record has changed. */
function isHeldByLock(draft: Draft, field: Field): boolean {
  const { root, stored } = draft;
  if (!root.keepsResults || !stored || isBlank(readProperty(stored, field.name))) return false;
  return ask(draft, field, stored) === false;
}

/** A condition that throws empties nothing. */
function ask(draft: Draft, field: Field, record: object): boolean | Failure {
  try {
    return Boolean(
      field.onlyWhen?.holds(record, record === draft.record ? draft.owner : draft.place?.parent.stored),
    );
  } catch (cause) {
    return { ...draft.locate(unworkable(field)), cause };
  }
}
