import type { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue } from '../../model/values.js';
import { PurlinError } from '../../support/errors.js';
import { readProperty } from '../../support/types.js';
import { missingRecord, SaveRefusedError, StaleRecordError } from '../refusals.js';
import { refuseLeavingScope, valuesOfScope, type Scope } from '../scope.js';
import type { RecordStore } from '../store.js';
import { Draft } from './draft.js';
import { explainRefusedRemoval, explainRefusedSave } from './explain-refusal.js';
import { RecordWriter } from './record-writer.js';
import { learnUnique } from './row-order.js';
import { stagesOf, type Stage } from './stages.js';

/**
 * The one way that a record is added, changed or removed, whoever asks and whichever store holds it:
 * lock, authorize, derive, validate, store, check the end state, and announce.
 */
export class WritePath<T extends object> {
  constructor(
    private readonly store: RecordStore,
    private readonly model: ModelMetadata<T>,
    private readonly scope?: Scope<T>,
  ) {}

  async add(given: Partial<T>): Promise<T> {
    const values = { ...given, ...valuesOfScope(this.model, this.scope) };
    return this.attempt((writer) => this.save(writer, new Draft(this.model, values)));
  }

  update(original: T, changes: Partial<T>): Promise<T> {
    const { model } = this;
    return this.attempt(async (writer) => {
      // A list that stays as it is cannot be stale, even if only a part of it was loaded.
      const before = await this.lock(original, 'update', (list) => readProperty(changes, list) !== undefined);
      const draft = new Draft(model, changes, before);
      if (model.keyOf(draft.record) !== model.keyOf(before))
        throw new PurlinError(`The key of a ${model.type.name} cannot be changed.`);
      refuseLeavingScope(model, changes, this.scope);
      return this.save(writer, draft);
    });
  }

  async remove(original: T): Promise<void> {
    const { store, model } = this;
    try {
      await store.transaction(async () => {
        const before = await this.lock(original, 'delete', () => true);
        await new RecordWriter(store).remove(model, before);
        await store.announce({ model, before });
      });
    } catch (cause) {
      const violation = store.violationIn(cause, model);
      if (!violation) throw cause;
      throw new SaveRefusedError(await explainRefusedRemoval(store, model, original, violation, cause), { cause });
    }
  }

  private async save(writer: RecordWriter, draft: Draft): Promise<T> {
    const { store, model } = this;
    const { beforeStoring, afterStoring } = stagesOf(model, store.options);
    await this.pass(beforeStoring, draft);
    await writer.save(draft);
    if (afterStoring.length > 0) await this.pass(afterStoring, draft);
    // As stored, so that it can be the `original` of the next change.
    const after = (await store.find(model, model.keyOf(draft.record))) ?? draft.record;
    await store.announce({ model, before: draft.stored, after });
    return after as T;
  }

  private async pass(stages: readonly Stage[], draft: Draft): Promise<void> {
    for (const stage of stages) {
      const problems = (await stage(draft, this.store)) ?? [];
      if (problems.length > 0) throw new SaveRefusedError(problems);
    }
  }

  /** The constraints decide, so two racing requests cannot both win. The reason is looked for afterwards. */
  private async attempt(work: (writer: RecordWriter) => Promise<T>): Promise<T> {
    const { store } = this;
    const writer = new RecordWriter(store);
    try {
      return await store.transaction(() => work(writer));
    } catch (cause) {
      const { lastWritten: draft } = writer;
      const violation = store.violationIn(cause, draft?.model ?? this.model);
      if (!violation) throw cause;
      if (draft && learnUnique(draft, violation)) return this.attempt(work);
      throw new SaveRefusedError(await explainRefusedSave(store, draft, violation, cause), { cause });
    }
  }

  /** What was never loaded, such as a reference that was not joined, cannot be stale. */
  private async lock(
    original: T,
    purpose: 'update' | 'delete',
    counts: (list: string) => boolean,
  ): Promise<object> {
    const { model } = this;
    const current = await this.store.lock(model, model.keyOf(original), purpose, this.scope);
    if (!current) throw missingRecord(model);
    for (const field of [...model.storedFields, ...model.listFields.filter(({ name }) => counts(name))]) {
      const seen = readProperty(original, field.name);
      if (seen !== undefined && !isSameValue(field, seen, readProperty(current, field.name)))
        throw new StaleRecordError(current);
    }
    return current;
  }
}
