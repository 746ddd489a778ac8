import type { State, Transition } from '../model/business/workflow.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { isAmong, whyLocked } from '../records/rules/locks.js';
import { hasField } from '../records/rules/ruled-models.js';
import { runTransition } from '../records/rules/steps.js';
import { withoutValidation } from '../records/write/waiver.js';
import { PurlinError } from '../support/errors.js';
import { isMissing, readProperty } from '../support/types.js';
import { withStoredFiles } from './memory-file.js';
import type { Purpose } from './purpose.js';
import type { RecordMaker } from './record-maker.js';
import type { Values } from './shapes.js';
import { isSignature, Signatures } from './signatures.js';
import { waysFrom } from './states.js';
import { tenantsFor } from './tenants.js';

/** Stores a factory's values. A state among them is reached by real transitions, so that the record has all that those give it. */
export class Storing {
  private writes = 0;

  constructor(private readonly maker: RecordMaker) {}

  async add(model: ModelMetadata, values: Values, purpose: Purpose): Promise<object> {
    const way = waysFrom(model).get(stateIn(model, values) as State);
    // A state that no transition leads to, such as one of imported records, is stored as it is.
    const first = way ? withoutState(model, values) : values;
    const completed = await this.complete(model, first, ['created', 'updated'], purpose, values);
    const add = (): Promise<object> => this.maker.store.of(model.type).add(completed);
    const givesDerived =
      hasField(model, isSignature) || model.fields.some(({ derived, name }) => derived && name in first);
    const record = await (givesDerived ? withoutValidation(add) : add());
    return this.follow(record, way ?? [], values, purpose);
  }

  async update(record: object, changes: Values, purpose: Purpose): Promise<object> {
    const model = ModelMetadata.ofRecord(record);
    const state = stateIn(model, changes);
    const way = state === undefined ? [] : waysFrom(model, record).get(state);
    if (!way) {
      const from = String(stateIn(model, record));
      throw new PurlinError(`No transitions of ${model.type.name} lead from "${from}" to "${state}".`);
    }
    const completed = await this.complete(model, withoutState(model, changes), ['updated'], purpose, record);
    return this.follow(
      await this.maker.store.of(model.type).update(record, completed),
      way,
      changes,
      purpose,
    );
  }

  private async follow(record: object, way: Transition[], values: Values, purpose: Purpose): Promise<object> {
    const model = ModelMetadata.ofRecord(record);
    for (const transition of way) {
      const asked = [...transition.asks, ...transition.mayAsk];
      // These may have applied to no earlier state, and a stamp that was given must outlast its event.
      const due = model.fields.filter(
        ({ name, stamp, onlyWhen, derived }) =>
          !isMissing(values[name]) &&
          (isAmong(name, asked) ||
            stamp === transition.name ||
            stamp === 'updated' ||
            (onlyWhen && !derived && whyLocked(model, record, name) === undefined)),
      );
      const given = Object.fromEntries(due.map(({ name }) => [name, values[name]]));
      const answers = { ...(await this.maker.answers(record, transition, given, purpose)), ...given };
      const completed = await this.complete(model, answers, [transition.name, 'updated'], purpose, record);
      const records = this.maker.store.of(model.type);
      // No user is there to have its roles or meet its condition, and none should hear of it.
      record = await withoutValidation(() => runTransition(records, record, transition.name, completed));
    }
    return record;
  }

  /** With their files stored, and someone in each stamp of these events. `whole` tells the record's tenant. */
  private async complete(
    model: ModelMetadata,
    values: Values,
    events: string[],
    purpose: Purpose,
    whole: object,
  ): Promise<object> {
    const { maker } = this;
    if (hasField(model, isSignature)) {
      const whose = await tenantsFor(maker, model, purpose, whole as Values);
      const inner = { actor: purpose.actor, path: [...(purpose.path ?? []), model], whose };
      values = await new Signatures(maker, inner, ++this.writes).addTo(model, values, events);
    }
    const { files } = maker.options;
    return files ? withStoredFiles(values, ({ name, bytes }) => files.add({ name, bytes })) : values;
  }
}

function stateIn({ workflow }: ModelMetadata, values: object): State | undefined {
  return workflow && (readProperty(values, workflow.field) as State | undefined);
}

function withoutState({ workflow }: ModelMetadata, values: Values): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => name !== workflow?.field));
}
