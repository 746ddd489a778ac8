import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { copyOf, isMissing, readProperty, writeProperty } from '../../support/types.js';
import { mayWriteField } from '../access/rights.js';
import type { Draft } from '../write/draft.js';
import { setResult, type Failure } from './formulas.js';
import type { RelatedRecords } from './related-records.js';

const KEPT = Symbol('kept copies');

interface Marked {
  [KEPT]?: readonly string[];
}

/**
 * Says that the value of a `@CopiedFrom` field is meant, though it equals the stored one and the reference changes.
 * The mark is a property, so that it goes along wherever the values are spread.
 */
export function keepCopy(values: object, name: string): void {
  (values as Marked)[KEPT] = [...keptCopiesIn(values), name];
}

export function keptCopiesIn(values: object): readonly string[] {
  return (values as Marked)[KEPT] ?? [];
}

/** The references that a `@CopiedFrom` leads through, and then the field that it copies. */
export function copyPathOf(model: ModelMetadata, path: string): Field[] {
  const first = model.storedFields.find(({ name, target }) => target && path.startsWith(`${name}.`));
  if (!first) return [model.field(path)];
  return [first, ...copyPathOf(ModelMetadata.targetOf(first), path.slice(first.name.length + 1))];
}

/** For drafts of one model, so that their sources are fetched together. */
export async function takeCopies(drafts: readonly Draft[], related: RelatedRecords): Promise<Failure[]> {
  const [{ model }] = drafts;
  const failures: Failure[] = [];
  for (const field of model.fields) {
    if (field.copiedFrom === undefined) continue;
    const [reference] = copyPathOf(model, field.copiedFrom);
    const due = drafts.filter((draft) => isDue(draft, field, reference));
    if (due.length > 0) failures.push(...(await copyInto(due, field, related)));
  }
  return failures;
}

export async function copyInto(
  drafts: readonly Draft[],
  field: Field,
  related: RelatedRecords,
): Promise<Failure[]> {
  const steps = copyPathOf(drafts[0].model, field.copiedFrom as string);
  let values = drafts.map((draft) => draft.value(steps[0]));
  for (const [index, step] of steps.slice(1).entries()) {
    await related.load(steps[index], values);
    values = values
      .map((value) => related.get(steps[index], value))
      .map((source) => (source && typeof source === 'object' ? readProperty(source, step.name) : undefined));
  }
  return drafts.flatMap((draft, index) => setCopy(draft, field, values[index]));
}

function isDue(draft: Draft, field: Field, reference: Field): boolean {
  const { stored, given, model } = draft;
  if (isMissing(draft.value(field))) return draft.changes(field) || draft.changes(reference);
  if (!stored) return readProperty(given, field.name) === undefined || !mayWriteField(model, field);
  return draft.changes(reference) && !draft.changes(field) && !keptCopiesIn(given).includes(field.name);
}

function setCopy(draft: Draft, field: Field, value: unknown): Failure[] {
  if (isMissing(value) && field.required) return [];
  if (field.kind === 'embedded') {
    writeProperty(draft.record, field.name, isMissing(value) ? null : copyOf(value));
    return [];
  }
  const failure = setResult(draft, field, () => value);
  return failure ? [failure] : [];
}
