import type { Store } from '../factories/fill-form.js';
import { RecordMaker } from '../factories/record-maker.js';
import { leaveOut } from '../factories/shapes.js';
import { UnmetRulesError } from '../factories/unmet-rules.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { withoutValidation } from '../records/write/validation.js';
import { PurlinError } from '../support/errors.js';
import type { Awaitable, FieldName, FieldPath, ModelClass } from '../support/types.js';
import { inMemoryRepository } from './in-memory-repository.js';

/** Values to use in place of made-up ones. A function gets the record's number, from 1. */
export type Given<T> = {
  [K in FieldName<T> & keyof T]?: Value<T[K]> | ((n: number) => Awaitable<Value<T[K]>>);
} & { [Member in Exclude<FieldPath<T>, FieldName<T>>]?: Entered | ((n: number) => Awaitable<Entered>) };

type Entered = string | number | boolean | object | null;

/** A new row has no key yet. */
type Value<V> = V extends readonly (infer Row extends object)[]
  ? Partial<Row>[]
  : V extends undefined
    ? null | undefined
    : V;

/** Makes up valid records of a model from its kinds and rules, the same ones on every run. */
export class Factory<T extends object> {
  /** @internal */
  constructor(
    private readonly type: ModelClass<T>,
    private readonly given: Given<T>,
    private readonly maker: () => RecordMaker,
    private readonly leftOut: readonly string[] = [],
  ) {}

  /** A factory for forms that lack these fields: `values` and `changesTo` leave them out. */
  except(...names: FieldPath<T>[]): Factory<T> {
    return new Factory(this.type, this.given, this.maker, [...this.leftOut, ...names]);
  }

  /** What a valid form would hold. Nothing is stored but the rows that it refers to. */
  async values(given: Given<T> = {}): Promise<Partial<T>> {
    const values = await this.make((model) => this.maker().values(model, { ...this.given, ...given }));
    for (const name of this.leftOut) leaveOut(values, name);
    return values;
  }

  /** What a valid edit of the record would hold: other values, and no key. */
  changesTo(record: T, given: Given<T> = {}): Promise<Partial<T>> {
    return this.make(() => this.maker().changes(record, { ...this.given, ...given }, this.leftOut));
  }

  /** Stores such an edit, as another user might. */
  async change(record: T, given: Given<T> = {}): Promise<T> {
    const changes = await this.changesTo(record, given);
    return this.make(() => this.maker().update(record, changes));
  }

  /** Stores a new record, and the rows that it refers to. */
  create(given: Given<T> = {}): Promise<T> {
    return this.make((model) => this.maker().create(model, { ...this.given, ...given }));
  }

  async createMany(count: number, given: Given<T> = {}): Promise<T[]> {
    const records: T[] = [];
    while (records.length < count) records.push(await this.create(given));
    return records;
  }

  private async make(work: (model: ModelMetadata) => Promise<object>): Promise<T> {
    try {
      return (await withoutValidation(() => work(ModelMetadata.of<object>(this.type)))) as T;
    } catch (error) {
      if (!(error instanceof UnmetRulesError)) throw error;
      const example = error.fieldNames
        .map((name) => `${name.includes('.') ? `'${name}'` : name}: (n) => ...`)
        .join(', ');
      throw new PurlinError(
        `${error.message}\nGive a value where the factory is made: factory(${this.type.name}, { ${example} })`,
      );
    }
  }
}

export interface FactoryOptions {
  /** Where the records go, such as an in-memory repository. Default: a memory of the factory's own. */
  store?: Store;
  /** Another seed gives other values. Default: 1. */
  seed?: number;
}

/**
 * A factory that needs no database.
 *
 * @example
 * const product = await factory(Product, { sku: (n) => `AB-${n}` }).create({ stock: 0 });
 */
export function factory<T extends object>(
  type: ModelClass<T>,
  given: Given<NoInfer<T>> = {},
  { store = inMemoryRepository(type), seed }: FactoryOptions = {},
): Factory<T> {
  const maker = new RecordMaker(store, { seed });
  return new Factory(type, given, () => maker);
}
