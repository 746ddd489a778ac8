import { randomUUID } from 'node:crypto';
import { unsavedRecords } from '../binding/rules/judge-rules.js';
import type { CrudRepository, Repositories } from '../records/repository.js';
import type { RecordStore } from '../records/store.js';
import type { Field } from '../model/field.js';
import { ModelMetadata, type RecordKey } from '../model/model-metadata.js';
import { writeProperty, type ModelClass } from '../support/types.js';
import type { UnclearCell } from '../cells/unclear-cell.js';
import { RelatedRecords } from './related-records.js';

/** The app's repositories as one import's binder sees them: each related record is fetched once, not once a row. */
export class LookUps implements Pick<Repositories, 'of'> {
  private readonly related = new Map<ModelClass, RelatedRecords>();

  constructor(private readonly repositories: Pick<Repositories, 'of'>) {}

  of<T extends object>(type: ModelClass<T>): CrudRepository<T> {
    const repository = this.repositories.of(type);
    const reading: Partial<CrudRepository<T>> = {
      type,
      find: (key: RecordKey) => this.recordsOf(type).find(key) as Promise<T | null>,
      page: (query) => repository.page(query),
    };
    return reading as CrudRepository<T>;
  }

  get store(): RecordStore | undefined {
    return (this.repositories as Partial<Repositories>).store;
  }

  keyFor(field: Field, text: string): Promise<string | UnclearCell> {
    return this.recordsOf(ModelMetadata.targetOf(field).type).keyFor(text, { preferKey: field.isKey });
  }

  /** For a model that refers to itself: a record that later rows can hold until this row is saved. */
  expect(model: ModelMetadata, values: object, row: number): object | undefined {
    if (!model.fields.some(({ kind, target }) => kind !== 'collection' && target?.() === model.type))
      return undefined;
    const standIn = Object.assign(new model.type(), values);
    for (const { name, kind } of model.keys.filter(({ generated }) => generated)) {
      writeProperty(standIn, name, kind === 'integer' ? -row : randomUUID());
    }
    this.recordsOf(model.type).expect(standIn);
    unsavedRecords.add(standIn);
    return standIn;
  }

  private recordsOf(type: ModelClass): RelatedRecords {
    const records = this.related.get(type) ?? new RelatedRecords(this.repositories.of(type));
    this.related.set(type, records);
    return records;
  }
}
