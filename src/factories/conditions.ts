import { classRulesOf } from '../model/access.js';
import type { Field } from '../model/field.js';
import type { ModelMetadata } from '../model/model-metadata.js';
import { may } from '../records/access/rights.js';
import { actAs, type Actor } from '../records/actor.js';
import { alternativesOf, stepsOf, type Scope } from '../records/scope.js';
import type { Values } from './shapes.js';

const WRITES = ['create', 'update', 'delete'] as const;

/** One value for each path, with which a record lies in the scopes. What matches nothing is left out. */
export function conditionsOf(model: ModelMetadata, scopes: readonly Scope<object>[]): Values {
  const entries = scopes.flatMap((scope) => Object.entries(firstWayInto(model, scope)));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** False for a scope that matches nothing, as one does that compares with a field which is still blank. */
export function canBeMet(model: ModelMetadata, scope: Scope<object>): boolean {
  if (scope.$or?.length === 0) return false;
  return Object.entries(firstWayInto(model, scope)).every(
    ([path, value]) => value !== undefined && (value !== null || !stepsOf(model, path).at(-1)!.required),
  );
}

/** For each of the model's own fields: its value under the path '', or what its related record must have. */
export function byField(model: ModelMetadata, conditions: Values): Map<Field, Values> {
  const grouped = new Map<Field, Values>();
  for (const [path, value] of Object.entries(conditions)) {
    const [field, ...rest] = stepsOf(model, path);
    const isItself = rest.length === 0 || (rest.length === 1 && rest[0].isKey);
    const inner = isItself ? '' : path.slice(field.name.length + 1);
    grouped.set(field, { ...grouped.get(field), [inner]: value });
  }
  return grouped;
}

/** Whether the functions in the model's `@Access` let the actor do everything with this record that they could with any. */
export function passesRules(actor: Partial<Actor>, model: ModelMetadata, record: object): boolean {
  const rules = classRulesOf(model.type);
  return WRITES.every(
    (write) =>
      typeof rules?.[write] !== 'function' ||
      actAs(actor, () => !may(write, model) || may(write, model, record)),
  );
}

function firstWayInto(model: ModelMetadata, { $or = [], ...values }: Scope<object>): Values {
  const ways = $or.map((each) => firstWayInto(model, each));
  const firsts = Object.entries(values).map(([path, value]) => [
    path,
    alternativesOf(stepsOf(model, path).at(-1)!, value)[0],
  ]);
  return {
    ...(ways.find((way) => !Object.values(way).includes(undefined)) ?? ways[0]),
    ...Object.fromEntries(firsts),
  };
}
