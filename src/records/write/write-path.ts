import { declared } from '../../model/access.js';
import type { Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue, itemsOf } from '../../model/values.js';
import { PurlinError } from '../../support/errors.js';
import { readProperty } from '../../support/types.js';
import { restrictedActor } from '../access/declared.js';
import { isGuarded } from '../access/guarded.js';
import { hasRecordRules, mayReadField, requireRight, whyNot } from '../access/rights.js';
import { NotAllowedError } from '../access/not-allowed.js';
import { missingRecord, SaveRefusedError, StaleRecordError } from '../refusals.js';
import type { Scope } from '../scope.js';
import type { RecordStore } from '../store.js';
import { keepUnwritable, withoutHiddenFields, withUnseenLinks } from './authorize.js';
import { Draft } from './draft.js';
import { explainRefusedRemoval, explainRefusedSave } from './explain-refusal.js';
import { giveScopeValues, refuseChangedScopeValues, requireInScope } from './keep-in-scope.js';
import { RecordWriter } from './record-writer.js';
import { learnUnique } from './row-order.js';
import { stagesOf, type Stage } from './stages.js';
import { findForeignReferences, giveTenant } from './tenants.js';
import { completeRelations } from './validation.js';

/**
 * The one way that a record is added, changed or removed, whoever asks and whichever store holds it:
 * lock, authorize, derive, validate, store, check the end state, and announce.
 */
export class WritePath<T extends object> {
  constructor(
    private readonly store: RecordStore,
    private readonly model: ModelMetadata<T>,
    private readonly scope?: Scope<object>,
  ) {}

  async add(given: Partial<T>): Promise<T> {
    const { model, scope, store } = this;
    requireRight('create', model);
    return this.attempt(async (writer) => {
      const draft = new Draft(model, given);
      if (this.isGuarded) keepUnwritable(draft);
      if (scope) giveScopeValues(draft, scope);
      if (this.isGuarded) {
        giveTenant(draft);
        await this.pass([findForeignReferences], draft);
        await completeRelations(draft, store);
        requireRight('create', model, draft.record);
      }
      return this.save(writer, draft);
    });
  }

  /** The reason that a rule would give for refusing this new record. Nothing is stored. */
  async whyNotAdd(given: Partial<T>): Promise<string | undefined> {
    const draft = new Draft(this.model, given);
    try {
      keepUnwritable(draft);
      if (this.scope) giveScopeValues(draft, this.scope);
      giveTenant(draft);
    } catch (error) {
      // Saving tells of these.
      if (error instanceof SaveRefusedError || error instanceof NotAllowedError) return undefined;
      throw error;
    }
    await completeRelations(draft, this.store);
    return whyNot('create', this.model, draft.record);
  }

  update(original: T, changes: Partial<T>): Promise<T> {
    const { model, scope } = this;
    return this.attempt(async (writer) => {
      // A list that stays as it is cannot be stale, even if only a part of it was loaded.
      const [before, seen] = await this.lock(
        original,
        'update',
        (list) => readProperty(changes, list) !== undefined,
      );
      const draft = new Draft(
        model,
        seen === before ? changes : withUnseenLinks(model, changes, seen, before),
        before,
      );
      if (model.keyOf(draft.record) !== model.keyOf(before))
        throw new PurlinError(`The key of a ${model.type.name} cannot be changed.`);
      if (scope) refuseChangedScopeValues(model, changes, scope);
      if (this.isGuarded) {
        keepUnwritable(draft);
        giveTenant(draft);
        await this.pass([findForeignReferences], draft);
        if (hasRecordRules(model) && restrictedActor()) {
          await completeRelations(draft, this.store);
          requireRight('update', model, before, draft.record);
        }
      }
      return this.save(writer, draft);
    });
  }

  async remove(original: T): Promise<void> {
    const { store, model } = this;
    try {
      await store.transaction(async () => {
        const [before] = await this.lock(original, 'delete', () => true);
        await new RecordWriter(store).remove(model, before);
        await store.announce({ model, before });
      });
    } catch (cause) {
      const violation = store.violationIn(cause, model);
      if (!violation) throw cause;
      throw new SaveRefusedError(await explainRefusedRemoval(store, model, original, violation, cause), {
        cause,
      });
    }
  }

  private async save(writer: RecordWriter, draft: Draft): Promise<T> {
    const { store, model } = this;
    const { beforeStoring, afterStoring } = stagesOf(model, store.options);
    await this.pass(beforeStoring, draft);
    await writer.save(draft);
    if (afterStoring.length > 0) await this.pass(afterStoring, draft);
    if (this.scope) await requireInScope(draft, this.scope, store);
    // As stored, so that it can be the `original` of the next change.
    const after = (await store.find(model, model.keyOf(draft.record))) ?? draft.record;
    await store.announce({ model, before: draft.stored, after });
    if (!this.isGuarded || !restrictedActor()) return after as T;
    return ((await store.lock(model, model.keyOf(after), 'update')) ??
      model.withKey(model.partsOf(model.keyOf(after)) ?? [])) as T;
  }

  private get isGuarded(): boolean {
    return declared.count > 0 && isGuarded(this.model);
  }

  private async pass(stages: readonly Stage[], draft: Draft): Promise<void> {
    for (const stage of stages) {
      const problems = (await stage(draft, this.store)) ?? [];
      if (problems.length > 0) throw new SaveRefusedError(withoutHiddenFields(this.model, problems));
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
      const problems = await explainRefusedSave(store, draft, violation, cause);
      throw new SaveRefusedError(withoutHiddenFields(this.model, problems), { cause });
    }
  }

  /** Gives the record as it is stored, and as the actor has it. What was never loaded, or is hidden, cannot be stale. */
  private async lock(
    original: T,
    purpose: 'update' | 'delete',
    counts: (list: string) => boolean,
  ): Promise<[stored: object, seen: object]> {
    const { model, store } = this;
    const key = model.keyOf(original);
    requireRight('read', model);
    const current = await store.lock(model, key, purpose, this.scope);
    if (!current) throw missingRecord(model);
    const stored =
      this.isGuarded && restrictedActor() ? ((await store.find(model, key)) ?? current) : current;
    requireRight(purpose, model, stored);
    const fields = [...model.storedFields, ...model.listFields.filter(({ name }) => counts(name))];
    if (differs(model, fields, original, current)) throw new StaleRecordError(current);
    return [stored, current];
  }
}

function differs(model: ModelMetadata, fields: readonly Field[], original: object, current: object): boolean {
  return fields.some((field) => {
    const [seen, now] = [original, current].map((record) => readProperty(record, field.name));
    if (seen === undefined || !mayReadField(model, field)) return false;
    if (field.kind !== 'rows') return !isSameValue(field, seen, now);
    const [rows, seenRows, rowsNow] = [ModelMetadata.targetOf(field), itemsOf(seen), itemsOf(now)];
    const cells = [...rows.storedFields, ...rows.listFields];
    return (
      seenRows.length !== rowsNow.length ||
      seenRows.some((row, index) => differs(rows, cells, row, rowsNow[index]))
    );
  });
}
