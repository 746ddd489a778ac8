import { plainToInstance } from 'class-transformer';
import { duplicateIn, vanished, type Problem } from '../data/refusals.js';
import type { Repositories } from '../data/repository.js';
import { NOT_TEXT, type Posted, type RequestValues } from '../http/request-values.js';
import { Unreadable } from '../model/conversion.js';
import type { Field } from '../model/field.js';
import { kinds } from '../model/kinds.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { isMissing, readProperty, writeProperty } from '../support/types.js';
import { checkModel, checkRules, problemWith } from './check-rules.js';
import { EditForm, type AnyForm } from './form.js';
import { isUntouched, readField, significantTexts, type ReadOptions } from './read-field.js';

/** Fills a form from a request, through an allow-list of fields, and validates it. */
export class FormBinder {
  private readonly model: ModelMetadata;
  private readonly original?: object;

  constructor(
    private readonly form: AnyForm,
    private readonly fields: readonly Field[],
    private readonly repositories: Repositories,
  ) {
    this.model = ModelMetadata.of(form.type);
    this.original = form instanceof EditForm ? form.original : undefined;
  }

  /** The first of `sources` that has a field gives its value. */
  async bind(sources: readonly RequestValues[], options: ReadOptions): Promise<void> {
    const problems: Problem[] = [];
    for (const field of this.fields) {
      const problem = await this.bindField(field, this.postedFor(field, sources), options);
      if (problem) problems.push(problem);
    }
    const isSound = (field: Field): boolean => !problems.some((problem) => problem.field === field.name);
    problems.push(...(await checkRules(this.model, this.form.draft, this.fields.filter(isSound))));
    problems.push(...(await this.findDuplicates(this.fields.filter(isSound))));
    // With no fields, as when deleting, the user could not correct what the model objects to.
    if (problems.length === 0 && this.fields.length > 0)
      problems.push(...(await checkModel(this.form.draft)));
    for (const problem of problems) this.form.addError(problem);
  }

  /** After the database refused a write: what has changed since `bind` to explain it. */
  async findConflicts(): Promise<Problem[]> {
    const problems = await this.findDuplicates(this.fields);
    for (const field of this.fields.filter(({ kind }) => kind === 'reference')) {
      const related = readProperty(this.form.draft, field.name);
      const key = isMissing(related) ? undefined : ModelMetadata.targetOf(field).keyOf(related);
      if (key !== undefined && !(await this.findRelated(field, key))) problems.push(vanished(field));
    }
    return problems;
  }

  private postedFor({ name }: Field, sources: readonly RequestValues[]): Posted | undefined {
    const hasTwin = this.model.fields.some(
      (other) => other.name !== name && other.name.toLowerCase() === name.toLowerCase(),
    );
    return sources.map((source) => (hasTwin ? source.getExactly(name) : source.get(name))).find(Boolean);
  }

  private async bindField(
    field: Field,
    posted: Posted | undefined,
    options: ReadOptions,
  ): Promise<Problem | undefined> {
    const { draft } = this.form;
    const stored = this.original && readProperty(this.original, field.name);
    if (posted === undefined) {
      if (readProperty(draft, field.name) === undefined)
        writeProperty(draft, field.name, valueWhenAbsent(field));
      return undefined;
    }
    if (posted !== NOT_TEXT && field.kind !== 'password')
      this.form.typed.set(field.name, significantTexts(field, posted));
    if (this.original && isUntouched(field, posted, stored, options.locale)) return undefined;

    // Until it is known to be good, the field has no value for other fields' rules to trip over.
    writeProperty(draft, field.name, undefined);
    let value = readField(field, posted, options);
    if (value instanceof Unreadable) return problemWith(field, value.reason);
    if (value !== null && field.kind === 'reference') {
      value = await this.findRelated(field, value as RecordKey);
      if (!value) return vanished(field);
    } else if (value !== null) value = this.transform(field, value);

    writeProperty(draft, field.name, value);
    if (this.form instanceof EditForm && !isSameValue(field, value, stored))
      this.form.changed.add(field.name);
    return undefined;
  }

  /** Applies the property's class-transformer `@Transform()`, if it has one, to the converted value. */
  private transform({ name }: Field, value: unknown): unknown {
    const transformed = readProperty(
      plainToInstance(this.model.type, { [name]: value }, { ignoreDecorators: true }),
      name,
    );
    return transformed === '' ? null : (transformed ?? null);
  }

  private findRelated(field: Field, key: RecordKey): Promise<object | null> {
    return this.repositories.of(ModelMetadata.targetOf(field).type).find(key);
  }

  private async findDuplicates(fields: readonly Field[]): Promise<Problem[]> {
    const problems: Problem[] = [];
    for (const field of fields.filter(({ unique }) => unique)) {
      const value = readProperty(this.form.draft, field.name);
      if (isMissing(value) || (this.form instanceof EditForm && !this.form.changed.has(field.name))) continue;
      const holders = await this.repositories.of(this.model.type).page({ filters: { [field.name]: value } });
      if (holders.total > 0) problems.push(duplicateIn(this.model, field));
    }
    return problems;
  }
}

/** A browser sends nothing for an unticked box, or for a list with nothing chosen. */
function valueWhenAbsent({ kind, required }: Field): unknown {
  if (!required) return null;
  return kinds[kind].list ? [] : kind === 'boolean' ? false : null;
}
