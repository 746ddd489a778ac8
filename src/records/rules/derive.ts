import { Logger } from '@nestjs/common';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { itemsOf } from '../../model/values.js';
import { messageOf } from '../../support/errors.js';
import { wording } from '../../support/translate.js';
import { isMissing, readProperty, writeProperty } from '../../support/types.js';
import { mayReadField } from '../access/rights.js';
import { problemWith } from '../check-rules.js';
import type { Problem } from '../refusals.js';
import type { RecordStore } from '../store.js';
import type { Draft } from '../write/draft.js';
import { isWaived } from '../write/waiver.js';
import { settle } from './conditional-fields.js';
import { takeCopies } from './copies.js';
import { fitValue } from './fit-value.js';
import type { Failure } from './formulas.js';
import { isLocked } from './locks.js';
import { RelatedRecords } from './related-records.js';
import { hasRules, ownedListsOf, readsRecords } from './ruled-models.js';
import { isGivenStamp, putStamps } from './stamps.js';
import { transitionIn } from './step.js';

/** Puts back each derived field as it is stored, whatever the caller sent. A state that was meant is refused. */
export function discardSentValues(root: Draft): Problem[] {
  const problems: Problem[] = [];
  for (const draft of root.all) {
    const { model, stored, record } = draft;
    for (const field of model.fields) {
      if (!field.derived) continue;
      const sent = draft.value(field);
      const kept = stored ? readProperty(stored, field.name) : initialValueOf(model, field);
      const isFactorys = isWaived() && !stored && !isMissing(sent) && field.derived !== 'rollup';
      if (isFactorys || isGivenStamp(draft, field)) continue;
      const to = field.derived === 'state' ? transitionIn(draft.step)?.to : undefined;
      if (
        field.derived === 'state' &&
        !isMissing(sent) &&
        sent !== (to ?? kept) &&
        mayReadField(model, field)
      )
        problems.push(problemWith(field, wording('{label} changes only by the steps of its workflow.')));
      writeProperty(record, field.name, to ?? kept);
    }
  }
  return problems;
}

/** Works out all but numbers and roll-ups, which wait until the record is stored. */
export async function deriveValues(root: Draft, store: RecordStore): Promise<Failure[]> {
  const related = new RelatedRecords(store);
  const failures: Failure[] = [];
  root.keepsResults = isLocked(root);
  includeRuledRows(root);
  for (const drafts of levelsOf([root])) {
    failures.push(...(await takeCopies(drafts, related)));
    if (readsRecords(root.model)) await completeReferences(drafts, related);
  }
  await putStamps(root, store);
  return [...failures, ...settle(root)];
}

/** As a stage of a write. Where a rule fails for want of a required value, that is what the user is told. */
export async function derive(root: Draft, store: RecordStore): Promise<Problem[]> {
  const failures = await deriveValues(root, store);
  if (failures.length === 0) return [];
  const blanks = findBlanks(root, failures);
  return blanks.length > 0 ? blanks : reported(root.model, failures);
}

/** The required fields that have no value, other than those whose own rule has failed. */
export function findBlanks(root: Draft, failures: readonly Failure[]): Problem[] {
  const failed = new Set(failures.map(({ field }) => field));
  return root.all.flatMap((draft) =>
    draft.model.fields
      .filter(({ required, derived, generated }) => required && !derived && !generated)
      .filter((field) => field.name !== draft.place?.list.inverse && isMissing(draft.value(field)))
      .map((field) => draft.locate(problemWith(field, wording('{label} is required.'))))
      .filter(({ field }) => !failed.has(field)),
  );
}

/** The user learns which field failed, and the log learns why. */
export function reported({ type }: ModelMetadata, failures: readonly Failure[]): Problem[] {
  const thrown = failures.find(({ cause }) => cause !== undefined);
  if (thrown)
    new Logger('Records').warn(`The rule of ${type.name}.${thrown.field} threw: ${messageOf(thrown.cause)}`);
  return failures.map(({ field, message }) => ({ field, message }));
}

/** Rows that the write leaves alone are worked out too, as their rules may read the record that owns them. */
export function includeRuledRows(draft: Draft): void {
  for (const list of ownedListsOf(draft.model))
    if (hasRules(ModelMetadata.targetOf(list))) draft.includeRows(list);
  draft.ownRows.forEach(includeRuledRows);
}

function initialValueOf(model: ModelMetadata, field: Field): unknown {
  const { derived, rollup, name } = field;
  if (derived === 'state') return readProperty(new model.type(), name);
  return rollup?.aggregate === 'sum' || rollup?.aggregate === 'count' ? fitValue(field, 0) : null;
}

/** The drafts in groups of one model, each owner before its rows. */
function levelsOf(drafts: Draft[]): Draft[][] {
  if (drafts.length === 0) return [];
  const lists = ownedListsOf(drafts[0].model);
  return [drafts, ...lists.flatMap((list) => levelsOf(drafts.flatMap(({ rows }) => rows.get(list) ?? [])))];
}

/** A rule reads related records as they are stored, and not the key, old copy or part that the caller had. */
async function completeReferences(drafts: readonly Draft[], related: RelatedRecords): Promise<void> {
  const [{ model, place }] = drafts;
  for (const field of [...model.storedFields, ...model.listFields]) {
    if (!field.target || field.kind === 'rows' || field.name === place?.list.inverse) continue;
    const changed = new Set(drafts.filter((draft) => draft.changes(field)));
    await related.load(
      field,
      [...changed].flatMap((draft) => itemsOf(draft.value(field))),
    );
    for (const draft of drafts) {
      const whole = changed.has(draft)
        ? itemsOf(draft.value(field)).map((value) => related.get(field, value))
        : itemsOf(readProperty(draft.stored as object, field.name));
      if (field.kind === 'references') writeProperty(draft.record, field.name, whole);
      else if (whole.length > 0) writeProperty(draft.record, field.name, whole[0]);
    }
  }
}
