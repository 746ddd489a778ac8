import { ConflictException, NotFoundException } from '@nestjs/common';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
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
    super(problems.map(({ message }) => message).join(' '), options);
  }
}

/** The stored record is no longer the one that the caller read. */
export class StaleRecordError extends SaveRefusedError {
  constructor(readonly current: object) {
    const name = inSentence(ModelMetadata.ofRecord(current).label);
    super([{ message: `Someone else changed this ${name} after you opened it. Check it, then try again.` }]);
  }
}

export function missingRecord(model: ModelMetadata): NotFoundException {
  return new NotFoundException(`There is no such ${inSentence(model.label)}. It may have been deleted.`);
}

export function duplicateIn(model: ModelMetadata, field: Field): Problem {
  return {
    field: field.name,
    message: `Another ${inSentence(model.label)} already has this ${inSentence(field.label)}.`,
  };
}

export function vanished(reference: Field): Problem {
  return {
    field: reference.name,
    message: `That ${inSentence(reference.label)} no longer exists. Choose another.`,
  };
}

/** `examples` are some of the `total` records that refer to the one being deleted. */
export function blockedBy(
  model: ModelMetadata,
  other: ModelMetadata,
  examples: object[],
  total: number,
): Problem {
  const names = examples.map((record) => other.nameOf(record));
  if (total > names.length) names.push(`${total - names.length} more`);
  const users =
    total === 1 ? `1 ${inSentence(other.label)} uses` : `${total} ${inSentence(other.pluralLabel)} use`;
  return {
    message: `This ${inSentence(model.label)} cannot be deleted while ${users} it: ${joinWords(names)}.`,
  };
}
