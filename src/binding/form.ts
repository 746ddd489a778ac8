import { UnprocessableEntityException } from '@nestjs/common';
import { StaleRecordError, type Problem, type SaveRefusedError } from '../data/refusals.js';
import { ModelMetadata } from '../model/model-metadata.js';
import type { FieldName, ModelClass } from '../support/types.js';

/** A model as a form holds it: the values, the text that was typed, and what is wrong with them. */
export class Form<T extends object> {
  /** @internal The values so far, valid or not: a copy, so that no invalid value can reach a stored record. */
  draft: T;
  /** @internal What was posted for each field, to show again as it was typed. */
  readonly typed = new Map<string, readonly string[]>();
  /** @internal What was typed into each look-up's search box. */
  readonly searches = new Map<string, string>();
  /** @internal */
  status = 200;
  private readonly problems: Problem<FieldName<T>>[] = [];

  /** A blank form, with the model's defaults and then `initial`. */
  constructor(
    readonly type: ModelClass<T>,
    initial: Partial<T> = {},
  ) {
    this.draft = Object.assign(new type(), initial);
  }

  get isValid(): boolean {
    return this.problems.length === 0;
  }

  get errors(): readonly Problem<FieldName<T>>[] {
    return this.problems;
  }

  /** The model with the posted values. Reading it from an invalid form answers 422. */
  get value(): T {
    if (this.isValid) return this.draft;
    throw new UnprocessableEntityException(this.problems.map(({ message }) => message).join(' '));
  }

  /** Makes the form invalid. Without a field, the message is about the form as a whole. */
  addError(problem: Problem<FieldName<T>>): this {
    this.problems.push(problem);
    if (this.status === 200) this.status = 422;
    return this;
  }

  /** @internal */
  messagesFor(field: string): string[] {
    return this.problems.filter((problem) => problem.field === field).map(({ message }) => message);
  }

  /** @internal */
  refuse({ problems }: SaveRefusedError): void {
    for (const problem of problems) this.addError(problem as Problem<FieldName<T>>);
    if (problems.some(({ field }) => field === undefined)) this.status = 409;
  }
}

/** A form over a stored record. It carries the record's version, so a stale edit or delete is refused. */
export class EditForm<T extends object> extends Form<T> {
  /** @internal The fields whose posted value differs from the stored one. */
  readonly changed = new Set<FieldName<T>>();
  /** @internal Someone else saved the record after this form was opened. */
  isStale = false;
  private stored: T;

  constructor(original: T) {
    super(ModelMetadata.ofRecord(original).type, original);
    this.stored = original;
  }

  /** The record as it is stored. */
  get original(): T {
    return this.stored;
  }

  /** Only what the user changed. Reading it from an invalid form answers 422. */
  get changes(): Partial<T> {
    const { value } = this;
    return Object.fromEntries([...this.changed].map((name) => [name, value[name as keyof T]])) as Partial<T>;
  }

  /** @internal */
  override refuse(error: SaveRefusedError): void {
    super.refuse(error);
    if (!(error instanceof StaleRecordError) || !(error.current instanceof this.type)) return;
    // The form now carries the newer version, so saving it again is a decision and not an accident.
    this.stored = error.current;
    this.isStale = true;
  }
}

export type AnyForm = Form<object>;
