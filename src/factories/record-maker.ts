import { Form } from '../binding/form.js';
import type { Problem } from '../data/refusals.js';
import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { readProperty } from '../support/types.js';
import { Draw } from './draw.js';
import { sampleFile } from './file-samples.js';
import { fillForm, settableFieldsOf, type Store } from './form-values.js';
import { sampleValue } from './samples.js';

const ATTEMPTS = 120;
/** From this try on, an optional field that is still in the way is left blank. */
const BLANK_FROM = 60;
const TRIES_AT_A_CHANGE = 5;

type Values = Record<string, unknown>;

export interface MakerOptions {
  seed?: number;
  /** Refers to rows that exist already, where there are any, and numbers new rows after them. */
  reuse?: boolean;
  /** Where made-up files go. */
  files?: Files;
}

/** A given value that goes through the form, as text. */
export class Typed {
  constructor(readonly text: string) {}
}

/** No value that was tried met the rules. */
export class UnmetRulesError extends PurlinError {
  constructor(
    readonly model: ModelMetadata,
    readonly problems: readonly Problem[],
    /** The last try. */
    readonly values: Values,
  ) {
    const reasons = problems.map(({ field, message }) => `\n  ${field ?? 'validate()'}: ${message}`);
    super(`Could not make up a valid ${model.type.name}:${reasons.join('')}`);
  }

  /** The fields to give a value for. */
  get fieldNames(): string[] {
    return [...new Set(this.problems.map(({ field }) => field ?? '<field>'))];
  }
}

/** Makes up records by trying values against the real form binder until it has no objection. */
export class RecordMaker {
  private readonly counts = new Map<ModelMetadata, number>();

  constructor(
    readonly store: Store,
    private readonly options: MakerOptions = {},
  ) {}

  /** Values for a new record. The rows that it refers to are stored. `given` is taken as it is. */
  async values(model: ModelMetadata, given: object, path: readonly ModelMetadata[] = []): Promise<Values> {
    const n = await this.next(model);
    const fixed: Values = {};
    const typed: Values = {};
    for (const [name, source] of Object.entries(given)) {
      const value: unknown = typeof source === 'function' ? await source(n) : source;
      if (value instanceof Typed) typed[name] = value.text;
      else if (value !== undefined) fixed[name] = value;
    }
    const isOpen = ({ name }: Field): boolean => !Object.hasOwn(fixed, name);
    for (const field of settableFieldsOf(model).filter(isOpen)) {
      if (field.upload)
        fixed[field.name] = field.required ? await sampleFile(field, n, this.options.files) : null;
      if (field.kind === 'reference' && !Object.hasOwn(typed, field.name))
        fixed[field.name] = await this.related(field, this.draw(model, field, n, 0), [...path, model]);
    }
    return this.search(model, settableFieldsOf(model).filter(isOpen), { fixed, typed }, n);
  }

  async create(model: ModelMetadata, given: object): Promise<object> {
    return this.store.of(model.type).add(await this.values(model, given));
  }

  /** Values that differ from the record's, as far as its rules and `given` allow, less its key and `kept`. */
  async changes(record: object, given: object, kept: readonly string[]): Promise<Values> {
    const model = ModelMetadata.ofRecord(record);
    const fields = settableFieldsOf(model);
    const changing = fields.filter(({ name, isKey }) => !isKey && !kept.includes(name));
    const held = valuesIn(
      record,
      fields.filter((field) => !changing.includes(field)),
    );
    for (let attempt = 1; ; attempt++) {
      const values = await this.values(model, { ...given, ...held });
      const differs = (field: Field): boolean =>
        !isSameValue(field, values[field.name], readProperty(record, field.name));
      if (changing.some(differs) || attempt === TRIES_AT_A_CHANGE) return valuesIn(values, changing);
    }
  }

  private async search(
    model: ModelMetadata,
    fields: Field[],
    { fixed, typed }: Record<'fixed' | 'typed', Values>,
    n: number,
  ): Promise<Values> {
    const tried: Values = {};
    let doubtful = fields;
    for (let attempt = 0; ; attempt++) {
      for (const field of doubtful) {
        const draw = this.draw(model, field, n, attempt);
        const blank = !field.required && attempt >= BLANK_FROM && draw.pick([true, false]);
        tried[field.name] = blank ? null : sampleValue(field, draw);
      }
      const form = new Form<object>(model.type, fixed);
      await fillForm(form, fields, { ...tried, ...typed }, this.store);
      const bound = fields.map(({ name }) => [name, readProperty(form.draft, name)]);
      const values = { ...Object.fromEntries(bound), ...fixed };
      if (form.isValid) return values;
      if (attempt === ATTEMPTS) throw new UnmetRulesError(model, form.errors, values);
      // A rule may compare fields, so now and then the blameless ones change too.
      const blamed = fields.filter(({ name }) => form.errors.some(({ field }) => field === name));
      doubtful = blamed.length > 0 && attempt % 20 !== 19 ? blamed : fields;
    }
  }

  private async related(field: Field, draw: Draw, path: readonly ModelMetadata[]): Promise<object | null> {
    const { reuse } = this.options;
    const target = ModelMetadata.targetOf(field);
    const existing = reuse && !field.unique ? await this.anyOf(target, draw) : undefined;
    if (existing) return existing;
    // An optional reference is filled only for the record that was asked for, and never leads back to its model.
    if (!field.required && (reuse || path.length > 1 || needs(target, path[0]))) return null;
    if (!path.includes(target))
      return asRelated(target, await this.store.of(target.type).add(await this.supporting(target, path)));
    const circle = [...path.slice(path.indexOf(target)), target].map(({ type }) => type.name).join(' needs ');
    throw new PurlinError(
      `No first row can be stored, because ${circle}. Make one of those references optional.`,
    );
  }

  /** A test of orders should not fail over a rule of customers that only their own form checks. */
  private async supporting(model: ModelMetadata, path: readonly ModelMetadata[]): Promise<Values> {
    try {
      return await this.values(model, {}, path);
    } catch (error) {
      if (error instanceof UnmetRulesError && !this.options.reuse) return error.values;
      throw error;
    }
  }

  private async anyOf(model: ModelMetadata, draw: Draw): Promise<object | undefined> {
    const repository = this.store.of(model.type);
    const { total } = await repository.page({ size: 1 });
    return total > 0
      ? (await repository.page({ size: 1, page: draw.between(1, total) })).items[0]
      : undefined;
  }

  private async next(model: ModelMetadata): Promise<number> {
    if (this.options.reuse && !this.counts.has(model))
      this.counts.set(model, (await this.store.of(model.type).page({ size: 1 })).total);
    const n = (this.counts.get(model) ?? 0) + 1;
    this.counts.set(model, n);
    return n;
  }

  private draw(model: ModelMetadata, field: Field, n: number, attempt: number): Draw {
    return new Draw([this.options.seed ?? 1, model.type.name, field.name], n, attempt);
  }
}

/** A record as it comes with another one, without its own relations, so that values equal what is read back. */
function asRelated(model: ModelMetadata, record: object): object {
  const own = model.storedFields.filter(({ kind }) => kind !== 'reference' && kind !== 'binary');
  return Object.assign(new model.type(), valuesIn(record, own));
}

function valuesIn(record: object, fields: readonly Field[]): Values {
  return Object.fromEntries(fields.map(({ name }) => [name, readProperty(record, name)]));
}

/** Whether a row of `model` is one of `other`, or cannot be stored without one. */
function needs(model: ModelMetadata, other: ModelMetadata, seen = new Set<ModelMetadata>()): boolean {
  if (model === other) return true;
  if (seen.has(model)) return false;
  seen.add(model);
  return model.fields.some(
    (field) =>
      field.kind === 'reference' && field.required && needs(ModelMetadata.targetOf(field), other, seen),
  );
}
