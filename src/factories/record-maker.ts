import { Form } from '../binding/form.js';
import { duplicateKey, type Problem } from '../records/refusals.js';
import type { Files } from '../files/files.js';
import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isSameValue } from '../model/values.js';
import { PurlinError } from '../support/errors.js';
import { readProperty } from '../support/types.js';
import { blanksFor, pathOf, sizeOf, type Blank } from './blanks.js';
import { Draw } from './draw.js';
import { fillForm, settableFieldsOf, type Store } from './fill-form.js';
import { withStoredFiles } from './memory-file.js';
import { sampleValue } from './samples.js';
import { leaveOut, needs, valuesIn, type Values } from './shapes.js';
import { UnmetRulesError } from './unmet-rules.js';

const ATTEMPTS = 120;
/** From this try on, an optional field that is still in the way is left blank. */
const BLANK_FROM = 60;
/** From this try on, rows that exist have had their chance, and a related one is made. */
const NEW_ROWS_FROM = 15;
const TRIES_AT_A_CHANGE = 5;

type Path = readonly ModelMetadata[];

export interface MakerOptions {
  seed?: number;
  /** Refers to rows that exist already, where there are any, and numbers new rows after them. */
  reuse?: boolean;
  /** Without it, made-up files stay in memory. */
  files?: Files;
}

/** A given value that goes through the form, as text. */
export class Typed {
  constructor(readonly text: string) {}
}

/** Makes up records by trying values against the real form binder until it has no objection. */
export class RecordMaker {
  private readonly counts = new Map<ModelMetadata, number>();

  constructor(
    private readonly store: Store,
    private readonly options: MakerOptions = {},
  ) {}

  /**
   * Values for a new record. The rows that it refers to are stored. What `given` has for a whole field is taken
   * as it is; what it has for a member, as `lines.quantity`, is entered in the form.
   */
  async values(model: ModelMetadata, given: object, path: Path = []): Promise<Values> {
    const n = await this.next(model);
    const fixed: Values = {};
    const typed = new Map<string, (n: number) => Promise<unknown>>();
    for (const [name, source] of Object.entries(given)) {
      const valueFor = async (number: number): Promise<unknown> =>
        typeof source === 'function' ? source(number) : source;
      const value = name.includes('.') ? undefined : await valueFor(n);
      if (name.includes('.')) typed.set(name, valueFor);
      else if (value instanceof Typed) typed.set(name, async () => value);
      else if (value !== undefined) fixed[name] = value;
    }
    const fields = settableFieldsOf(model).filter(({ name }) => !Object.hasOwn(fixed, name));
    const layout = {
      root: path[0] ?? model,
      isFull: path.length === 0 || Boolean(this.options.reuse),
      next: this.next.bind(this),
    };
    const blanks = await blanksFor(fields, { name: '', model, n }, layout);

    const tried: Values = {};
    for (const blank of blanks) {
      const value = await typed.get(pathOf(blank.name))?.(blank.n);
      if (value !== undefined) tried[blank.name] = value instanceof Typed ? value.text : value;
    }
    const open = blanks.filter(({ name }) => !Object.hasOwn(tried, name));
    for (let [attempt, doubtful] = [0, open]; ; attempt++) {
      for (const blank of doubtful) tried[blank.name] = await this.sample(blank, attempt, [...path, model]);
      const form = new Form<object>(model.type, fixed);
      await fillForm(form, fields, tried, this.store);
      const values = { ...valuesIn(form.draft, fields), ...fixed };
      const problems = form.isValid ? await this.keyClashes(model, values, open) : form.errors;
      if (problems.length === 0) return values;
      if (attempt === ATTEMPTS) throw new UnmetRulesError(model, problems, values);
      doubtful = this.suspectsAmong(open, problems, attempt);
    }
  }

  async create(model: ModelMetadata, given: object): Promise<object> {
    return this.add(model, await this.values(model, given));
  }

  /** Values that differ from the record's, as far as its rules and `given` allow, less its key and `kept`. */
  async changes(record: object, given: object, kept: readonly string[]): Promise<Values> {
    const model = ModelMetadata.ofRecord(record);
    const fields = settableFieldsOf(model);
    const changing = fields.filter(({ name, isKey }) => !isKey && !kept.includes(name));
    const held = fields.filter((field) => !changing.includes(field)).map(({ name }) => name);
    const all = { ...given, ...Object.fromEntries(held.map((name) => [name, readProperty(record, name)])) };
    for (let attempt = 1; ; attempt++) {
      const values = await this.values(model, all);
      const differs = (field: Field): boolean =>
        !isSameValue(field, values[field.name], readProperty(record, field.name));
      if (!changing.some(differs) && attempt < TRIES_AT_A_CHANGE) continue;
      for (const name of [...held, ...kept]) leaveOut(values, name);
      return values;
    }
  }

  async update(record: object, changes: object): Promise<object> {
    return this.store.of(ModelMetadata.ofRecord(record).type).update(record, await this.withFiles(changes));
  }

  private async add(model: ModelMetadata, values: Values): Promise<object> {
    return this.store.of(model.type).add(await this.withFiles(values));
  }

  private async withFiles(values: object): Promise<object> {
    const { files } = this.options;
    return files ? withStoredFiles(values, ({ name, bytes }) => files.add({ name, bytes })) : values;
  }

  /** A form leaves these to the database. */
  private async keyClashes(model: ModelMetadata, values: Values, open: Blank[]): Promise<Problem[]> {
    const parts = open.filter(({ name }) => model.findField(name)?.isKey);
    const isTaken =
      model.keys.length > 1 &&
      parts.length > 0 &&
      (await this.store.of(model.type).find(model.keyOf(values)));
    return isTaken ? parts.map(({ name }) => ({ ...duplicateKey(model), field: name })) : [];
  }

  /** A rule may compare fields, so now and then the blameless ones change too. A row that was made for it stays. */
  private suspectsAmong(open: Blank[], problems: readonly Problem[], attempt: number): Blank[] {
    const isBlamed = ({ name }: Blank): boolean => problems.some(({ field }) => field === name);
    const plain = open.filter(({ field }) => !field.target);
    const blamed = (this.options.reuse && attempt < NEW_ROWS_FROM + 1 ? open : plain).filter(isBlamed);
    return blamed.length > 0 && attempt % 20 !== 19 ? blamed : plain;
  }

  private async sample({ field, model, n }: Blank, attempt: number, path: Path): Promise<unknown> {
    const draw = new Draw([this.options.seed ?? 1, model.type.name, field.name], n, attempt);
    if (!field.target)
      return !field.required && attempt >= BLANK_FROM && draw.pick([true, false])
        ? null
        : sampleValue(field, draw);
    if (field.kind === 'reference') return this.related(field, draw, path, field.required);
    const records = [];
    while (records.length < sizeOf(field, 1))
      records.push(await this.related(field, draw, path, sizeOf(field, 0) > 0));
    return records.filter(Boolean);
  }

  private async related(field: Field, draw: Draw, path: Path, isRequired: boolean): Promise<object | null> {
    const { reuse } = this.options;
    const target = ModelMetadata.targetOf(field);
    const existing =
      reuse && !field.unique && draw.attempt < NEW_ROWS_FROM ? await this.anyOf(target, draw) : undefined;
    if (existing) return existing;
    // An optional relation is filled only for the record that was asked for, and never leads back to its model.
    if (!isRequired && (reuse || path.length > 1 || needs(target, path[0]))) return null;
    if (!path.includes(target)) return this.add(target, await this.supporting(target, path));
    const circle = [...path.slice(path.indexOf(target)), target].map(({ type }) => type.name).join(' needs ');
    throw new PurlinError(
      `No first row can be stored, because ${circle}. Make one of those references optional.`,
    );
  }

  /** A test of orders should not fail over a rule of customers that only their own form checks. */
  private async supporting(model: ModelMetadata, path: Path): Promise<Values> {
    try {
      return await this.values(model, {}, path);
    } catch (error) {
      if (error instanceof UnmetRulesError && !this.options.reuse) return error.values;
      throw error;
    }
  }

  private async anyOf(model: ModelMetadata, draw: Draw): Promise<object | undefined> {
    const repository = this.store.of(model.type);
    const { total } = await repository.page({ size: 1, shallow: true });
    return total > 0
      ? (await repository.page({ size: 1, shallow: true, page: draw.between(1, total) })).items[0]
      : undefined;
  }

  private async next(model: ModelMetadata): Promise<number> {
    if (this.options.reuse && !this.counts.has(model))
      this.counts.set(model, (await this.store.of(model.type).page({ size: 1 })).total);
    const n = (this.counts.get(model) ?? 0) + 1;
    this.counts.set(model, n);
    return n;
  }
}
