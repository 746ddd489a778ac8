import pluralize from 'pluralize';
import { PurlinError } from '../support/errors.js';
import { isMissing, readProperty, type ModelClass } from '../support/types.js';
import { humanize } from '../support/words.js';
import { entityOf } from './entity.js';
import type { Field } from './field.js';
import { readFields } from './read-fields.js';

export type RecordKey = string | number;

const NAMING_FIELDS = [['name'], ['title'], ['fullName'], ['firstName', 'lastName'], ['label'], ['subject']];
const built = new WeakMap<object, ModelMetadata>();

/** The one description of a model, read by the binder, the editors, the grid and the queries. */
export class ModelMetadata<T extends object = object> {
  /** "Order line" */
  readonly label: string;
  /** "Order lines" */
  readonly pluralLabel: string;
  readonly isEntity: boolean;
  readonly fields: readonly Field[];
  /** The fields that have a column in the model's own table. */
  readonly storedFields: readonly Field[];
  /** The text fields that tell people which record this is; possibly none. */
  readonly nameFields: readonly Field[];
  private readonly byName: ReadonlyMap<string, Field>;

  static of<T extends object>(type: ModelClass<T>): ModelMetadata<T> {
    if (!built.has(type)) built.set(type, new ModelMetadata(type));
    return built.get(type) as ModelMetadata<T>;
  }

  static ofRecord<T extends object>(record: T): ModelMetadata<T> {
    if (record.constructor !== Object) return ModelMetadata.of(record.constructor as ModelClass<T>);
    throw new PurlinError(
      'Expected an instance of a model class, but got a plain object. Create it with `new`.',
    );
  }

  /** The model that a reference or a collection leads to. */
  static targetOf(field: Field): ModelMetadata {
    if (!field.target) throw new PurlinError(`"${field.name}" is not a relation.`);
    return ModelMetadata.of(field.target());
  }

  private constructor(readonly type: ModelClass<T>) {
    const entity = entityOf(type);
    this.label = humanize(type.name);
    this.pluralLabel = pluralize(this.label);
    this.isEntity = entity !== undefined;
    this.fields = readFields(type, entity);
    this.byName = new Map(this.fields.map((field) => [field.name, field]));
    this.storedFields = this.fields.filter(({ kind }) => kind !== 'collection');
    this.nameFields = this.findNameFields();
  }

  get key(): Field {
    const key = this.fields.find(({ isKey }) => isKey);
    if (key) return key;
    throw new PurlinError(
      `${this.type.name} has no entity, so it has no key. Run "purlin generate entity ${this.type.name}".`,
    );
  }

  findField(name: string): Field | undefined {
    return this.byName.get(name);
  }

  field(name: string): Field {
    const field = this.byName.get(name);
    if (field) return field;
    const advice = this.isEntity ? ' If the property is new, scaffold the model again.' : '';
    throw new PurlinError(
      `${this.type.name} has no field "${name}". It has: ${[...this.byName.keys()].join(', ')}.${advice}`,
    );
  }

  keyOf(record: object): RecordKey {
    return readProperty(record, this.key.name) as RecordKey;
  }

  /** What people call a record: its own `toString()`, else its name fields, else "Order #12". */
  nameOf(record: object): string {
    if (typeof record.toString === 'function' && record.toString !== Object.prototype.toString)
      return String(record);
    const parts = this.nameFields
      .map(({ name }) => readProperty(record, name))
      .filter((part) => !isMissing(part));
    return parts.join(' ').trim() || `${this.label} #${this.keyOf(record)}`;
  }

  private findNameFields(): Field[] {
    const texts = this.fields.filter(({ kind }) => kind === 'text' || kind === 'email');
    const named = (name: string): Field[] => texts.filter((field) => field.name === name);
    const conventional = NAMING_FIELDS.find((names) => names.every((name) => named(name).length > 0));
    if (conventional) return conventional.flatMap(named);
    const best =
      texts.find(({ name }) => /(Name|Title)$/.test(name)) ?? texts.find(({ required }) => required);
    return best ? [best] : [];
  }
}
