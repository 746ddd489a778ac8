import type { Field } from '../model/field.js';
import { ModelMetadata } from '../model/model-metadata.js';
import { recordFor } from '../model/values.js';
import { tenancyOf } from '../records/access/tenancy.js';
import type { Scope } from '../records/scope.js';
import { PurlinError } from '../support/errors.js';
import { sizeOf } from './blanks.js';
import { canBeMet, conditionsOf } from './conditions.js';
import type { Draw } from './draw.js';
import type { Inner } from './purpose.js';
import type { RecordMaker } from './record-maker.js';
import { needs } from './shapes.js';
import type { Whose } from './tenants.js';

/** From this try on, rows that exist have had their chance, and a related one is made. */
export const NEW_ROWS_FROM = 15;

/** Finds or makes the records that a made-up one refers to. */
export class References {
  constructor(private readonly maker: RecordMaker) {}

  /** The value of a reference or a many-to-many. `within` is what its `@ChoicesWhere` gives. */
  async sample(field: Field, draw: Draw, inner: Inner, within?: Scope<object>): Promise<unknown> {
    const target = ModelMetadata.targetOf(field);
    const mayBeNeeded = Boolean(field.onlyWhen?.required) && !inner.path.some((each) => needs(target, each));
    if (field.kind === 'reference')
      return this.one(field, draw, inner, field.required || mayBeNeeded, within);
    const records = [];
    while (records.length < sizeOf(field, 1))
      records.push(await this.one(field, draw, inner, sizeOf(field, 0) > 0 || mayBeNeeded, within));
    return records.filter(Boolean);
  }

  private async one(
    field: Field,
    draw: Draw,
    inner: Inner,
    isRequired: boolean,
    within?: Scope<object>,
  ): Promise<object | null> {
    const { maker } = this;
    const { reuse } = maker.options;
    const { path, whose } = inner;
    const target = ModelMetadata.targetOf(field);
    if (tenancyOf(target)?.isRoot && !path.includes(target) && (isRequired || path.length === 1)) {
      const tenant = await maker.tenants.chosenFor(target, whose);
      if (tenant !== null) return recordFor(field, tenant);
    }
    const mayShare = reuse && !field.unique && !field.declaresUnique && draw.attempt < NEW_ROWS_FROM;
    const existing = mayShare ? await this.anyOf(target, draw, whose, within) : undefined;
    if (existing) return existing;
    // An optional relation is filled only for the record that was asked for, and never leads back to its model.
    if (!isRequired && (reuse || path.length > 1 || needs(target, path[0]))) return null;
    if (!path.includes(target))
      return within ? this.fitting(target, within, inner) : maker.supporting(target, inner);
    const circle = [...path.slice(path.indexOf(target)), target].map(({ type }) => type.name).join(' needs ');
    throw new PurlinError(
      `No first row can be stored, because ${circle}. Make one of those references optional.`,
    );
  }

  private async fitting(model: ModelMetadata, within: Scope<object>, inner: Inner): Promise<object | null> {
    if (!canBeMet(model, within)) return null;
    const record = await this.maker.scopes.having(model, conditionsOf(model, [within]), inner);
    // A condition may be on what cannot be given, such as a total.
    const query = { keys: [model.keyOf(record)], within, shallow: true };
    return (await this.maker.store.of(model.type).page(query)).total > 0 ? record : null;
  }

  private async anyOf(
    model: ModelMetadata,
    draw: Draw,
    whose: Whose,
    within?: Scope<object>,
  ): Promise<object | undefined> {
    const { total } = await this.maker.pageOf(model, { size: 1, within }, whose);
    if (total === 0) return undefined;
    return (await this.maker.pageOf(model, { size: 1, within, page: draw.between(1, total) }, whose))
      .items[0];
  }
}
