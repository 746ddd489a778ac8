import { ConflictException, NotFoundException } from '@nestjs/common';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { t } from '../support/translate.js';
import { isMissing, readProperty } from '../support/types.js';
import { inSentence, joinWords } from '../support/words.js';

/** Something wrong with a record: with one of its fields, or with the whole when `field` is left out. */
export interface Problem<Name extends string = string> {
  field?: Name;
  message: string;
}

/** A repository would not write. Thrown under a form, it comes back as that form's errors. */
export class SaveRefusedError extends ConflictException {
  constructor(
    readonly problems: readonly Problem[],
    options?: ErrorOptions,
  ) {
    super([...new Set(problems.map(({ message }) => message))].join(' '), options);
  }
}

/** The stored record is no longer the one that the caller read. */
export class StaleRecordError extends SaveRefusedError {
  constructor(readonly current: object) {
    const thing = thingOf(ModelMetadata.ofRecord(current));
    super([
      {
        message: t('Someone else changed this {thing} after you opened it. Check it, then try again.', {
          thing,
        }),
      },
    ]);
  }
}

export function missingRecord(model: ModelMetadata): NotFoundException {
  return new NotFoundException(
    t('There is no such {thing}. It may have been deleted.', { thing: thingOf(model) }),
  );
}

export function duplicateIn(model: ModelMetadata, ...fields: Field[]): Problem {
  const values = { thing: thingOf(model), label: joinWords(fields.map(thingOf)) };
  return { field: fields.at(-1)?.name, message: t('Another {thing} already has this {label}.', values) };
}

/** Under a `@Unique([...])`, each of its fields is to blame. */
export function duplicatesIn(model: ModelMetadata, fields: readonly Field[]): Problem[] {
  const problem = duplicateIn(model, ...fields);
  const isDeclared = model.uniqueTogether.some((set) => fields.every((field) => set.includes(field)));
  return isDeclared ? fields.map(({ name }) => ({ ...problem, field: name })) : [problem];
}

/** As `duplicatesIn`, where `holder` has the values. An archived one is in no list, so the user must be told. */
export function duplicatesOf(model: ModelMetadata, fields: readonly Field[], holder?: object): Problem[] {
  const problems = duplicatesIn(model, fields);
  if (!holder || !model.archiveField || isMissing(readProperty(holder, model.archiveField.name)))
    return problems;
  const values = { thing: thingOf(model), label: joinWords(fields.map(thingOf)) };
  const message = t(
    'An archived {thing} already has this {label}. Restore it, or enter something else.',
    values,
  );
  return problems.map(({ field }) => ({ field, message }));
}

export function duplicateKey(model: ModelMetadata): Problem {
  return duplicateIn(model, ...model.keys);
}

export function vanished(relation: Field): Problem {
  const thing = thingOf(relation.kind === 'reference' ? relation : ModelMetadata.targetOf(relation));
  return { field: relation.name, message: t('That {thing} no longer exists. Choose another.', { thing }) };
}

export function foreignRow(parent: ModelMetadata, rows: Field): Problem {
  const values = { row: thingOf(ModelMetadata.targetOf(rows)), thing: thingOf(parent) };
  return {
    field: rows.name,
    message: t('One {row} does not belong to this {thing}. Saving again adds it as a new one.', values),
  };
}

/** How many of the records in the way a refusal names. */
export const BLOCKERS_NAMED = 3;

/** `names` stand for some of the `total` records that refer to the one being deleted. */
export function blockedBy(
  model: ModelMetadata,
  other: ModelMetadata,
  names: string[],
  total: number,
): Problem {
  const more = total > names.length ? [t('{count} more', { count: total - names.length })] : [];
  const values = {
    thing: thingOf(model),
    count: total,
    other: thingOf(other),
    others: inSentence(t(other.pluralLabel)),
  };
  const list = { ...values, names: joinWords([...new Set(names), ...more]) };
  const [one, several] =
    names.length > 0
      ? [
          t('This {thing} cannot be deleted while 1 {other} uses it: {names}.', list),
          t('This {thing} cannot be deleted while {count} {others} use it: {names}.', list),
        ]
      : [
          t('This {thing} cannot be deleted while 1 {other} uses it.', values),
          t('This {thing} cannot be deleted while {count} {others} use it.', values),
        ];
  return { message: total === 1 ? one : several };
}

export function blockedByUnseen(model: ModelMetadata): Problem {
  const values = { thing: thingOf(model) };
  return { message: t('This {thing} cannot be deleted while records that you cannot see use it.', values) };
}

export function leadsBack(model: ModelMetadata, reference: Field): Problem {
  const values = { label: t(reference.label), thing: thingOf(model) };
  return {
    field: reference.name,
    message: t('{label} cannot be this {thing} itself, or one that comes under it.', values),
  };
}

/** For a rule that only the database has. It is on a field when it is about just one. */
export function brokenRule(name: string | undefined, fields: readonly Field[]): Problem {
  const message = name
    ? t('The database refused this change, because it breaks the rule "{name}".', { name })
    : t('The database refused this change, because it breaks one of its rules.');
  return fields.length === 1 ? { field: fields[0].name, message } : { message };
}

export function thingOf({ label }: { label: string }): string {
  return inSentence(t(label));
}
