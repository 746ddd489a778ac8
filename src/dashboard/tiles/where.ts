import { rangeOfPeriod } from '../../binding/read-filters.js';
import type { ActionContext } from '../../context/action-context.js';
import { Locale } from '../../locale/locale.js';
import { periods } from '../../locale/periods.js';
import { hasPeriods } from '../../model/kinds.js';
import type { ModelMetadata } from '../../model/model-metadata.js';
import { mayReadField } from '../../records/access/rights.js';
import type { GridQuery, Range } from '../../records/page.js';
import type { User } from '../../support/current-request.js';
import { PurlinError } from '../../support/errors.js';
import type { FieldName, FieldPath } from '../../support/types.js';

/** A reference takes a record or its key. */
type Value<V> =
  | (V extends Date
      ? V
      : V extends readonly (infer Item)[]
        ? Value<Item>
        : V extends object
          ? V | string | number
          : V)
  | null;

type Bounds = { from?: Date | string | number; to?: Date | string | number };

type Condition<V> = Value<V> | readonly Value<V>[] | Bounds | { period: string };

type Conditions<T> = {
  [Name in FieldPath<T>]?: Name extends FieldName<T> & keyof T ? Condition<NonNullable<T[Name]>> : unknown;
};

/**
 * What a tile's records have: a value, one of a list, `null` for a blank, bounds, or a period such as `before-today`.
 * A function of the user gives a tile that visitors do not see.
 */
export type Where<T> = Conditions<T> | ((user: User) => Partial<Record<FieldPath<T>, unknown>>);

export type Narrowing = Pick<GridQuery<object>, 'filters' | 'anyOf' | 'ranges'>;

/** Throws for a field that the model lacks, and for a period that there is not. */
export function checkNames(
  model: ModelMetadata,
  where: Where<object> | undefined,
  names: (string | undefined)[],
): void {
  for (const name of names) if (name !== undefined) model.field(name);
  for (const [name, condition] of Object.entries(typeof where === 'function' ? {} : (where ?? {}))) {
    const field = model.field(name);
    if (has(condition, 'period') && !(hasPeriods(field) && periods.has(String(condition.period))))
      throw new PurlinError(
        `A period is for a date or a time, and is one of: ${[...periods.keys()].join(', ')}.`,
      );
  }
}

/** Whether the user may read these fields, and those of the conditions. */
export function mayUse(
  { user }: ActionContext,
  model: ModelMetadata,
  where: Where<object> | undefined,
  names: (string | undefined)[] = [],
): boolean {
  if (typeof where === 'function' && !user) return false;
  return [...Object.keys(conditionsOf(where, user)), ...names].every(
    (name) => name === undefined || mayReadField(model, model.field(name)),
  );
}

export function narrowingOf(
  context: ActionContext,
  model: ModelMetadata,
  where: Where<object> | undefined,
): Narrowing {
  const filters: Record<string, unknown> = {};
  const anyOf: Record<string, unknown[]> = {};
  const ranges: Record<string, Range> = {};
  for (const [name, condition] of Object.entries(conditionsOf(where, context.user))) {
    // As in a scope, a value that turns out to be undefined must not widen the tile to every record.
    if (condition === undefined) anyOf[name] = [];
    else if (condition === null || Array.isArray(condition)) anyOf[name] = condition ?? [null];
    else if (model.field(name).target) filters[name] = condition;
    else if (has(condition, 'period'))
      ranges[name] = rangeOfPeriod(model.field(name), String(condition.period), context.get(Locale));
    else if (has(condition, 'from') || has(condition, 'to')) ranges[name] = condition;
    else filters[name] = condition;
  }
  return { filters, anyOf, ranges };
}

function conditionsOf(where: Where<object> | undefined, user: User | undefined): Record<string, unknown> {
  return typeof where === 'function' ? where(user as User) : (where ?? {});
}

function has<Name extends string>(condition: unknown, name: Name): condition is Record<Name, unknown> {
  return (
    Object.getPrototypeOf(Object.getPrototypeOf(condition) ?? {}) === null && name in (condition as object)
  );
}
