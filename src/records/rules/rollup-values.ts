import { decimal, sum } from '../../model/business/exact.js';
import type { RollupRule } from '../../model/business/rule-types.js';
import { normalizeDecimal } from '../../model/decimal.js';
import type { Field } from '../../model/field.js';
import { kinds } from '../../model/kinds.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { isSameValue } from '../../model/values.js';
import { isMissing, readProperty } from '../../support/types.js';
import { alternativesOf } from '../scope.js';
import type { RecordStore } from '../store.js';
import { fitValue } from './fit-value.js';
import { isArchived } from './locks.js';

/** The terms that one write takes out of a roll-up, and those that it puts in. */
export interface TermChanges {
  removed: unknown[];
  added: unknown[];
}

/** What a child gives to a roll-up. Undefined when it does not count. */
export function termOf({ of, where }: RollupRule, model: ModelMetadata, child: object): unknown {
  const meets = ([name, wanted]: [string, unknown]): boolean => {
    const field = model.field(name);
    const spelled = (value: unknown): unknown =>
      field.kind === 'decimal' ? normalizeDecimal(value, field.scale ?? 0) : value;
    return alternativesOf(field, wanted).some((each) =>
      isSameValue(field, readProperty(child, name), spelled(each)),
    );
  };
  if (isArchived(model, child) || !Object.entries(where).every(meets)) return undefined;
  return of === undefined ? 1 : (readProperty(child, of) ?? undefined);
}

/** The roll-up after a change, from its stored value. The children are read only when the least or the most has left. */
export async function adjusted(
  model: ModelMetadata,
  parent: object,
  field: Field,
  { removed, added }: TermChanges,
  store: RecordStore,
): Promise<unknown> {
  const { aggregate } = field.rollup as RollupRule;
  const held = readProperty(parent, field.name);
  if (aggregate === 'sum' || aggregate === 'count') {
    if (isMissing(held)) return fromChildren(model, parent, field, store);
    return decimal(held as string)
      .plus(totalOf(added))
      .minus(totalOf(removed));
  }
  const beats = (one: unknown, other: unknown): boolean =>
    compare(field, one, other) * (aggregate === 'max' ? 1 : -1) > 0;
  if (isMissing(held) || removed.some((term) => !beats(held, fitValue(field, term))))
    return fromChildren(model, parent, field, store);
  return added.reduce((best, term) => (beats(term, best) ? term : best), held);
}

/** The roll-up as the stored children give it. */
export async function fromChildren(
  model: ModelMetadata,
  parent: object,
  field: Field,
  store: RecordStore,
): Promise<unknown> {
  const { list, aggregate, of, where } = field.rollup as RollupRule;
  const children = ModelMetadata.targetOf(model.field(list));
  const scope = {
    ...where,
    [model.field(list).inverse as string]: model.keyOf(parent),
    ...(children.archiveField && { [children.archiveField.name]: null }),
  };
  if (of === undefined) return (await store.page(children, { size: 1, shallow: true }, scope)).total;
  if (aggregate === 'sum') return totalOf(await store.valuesOf(children, children.field(of), scope));
  const first = aggregate === 'max' ? 'DESC' : 'ASC';
  return (await store.valuesOf(children, children.field(of), scope, { first }))[0];
}

function totalOf(terms: readonly unknown[]): ReturnType<typeof sum> {
  return sum(terms, (term) => term as string);
}

function compare({ kind }: Field, one: unknown, other: unknown): number {
  if (kinds[kind].numeric) return decimal(one as string).cmp(other as string);
  return (one as string) < (other as string) ? -1 : Number((one as string) > (other as string));
}
