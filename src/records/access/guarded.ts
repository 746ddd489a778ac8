import { classRulesOf } from '../../model/access.js';
import { leavesOf, type Field } from '../../model/field.js';
import { ModelMetadata } from '../../model/model-metadata.js';
import { embeddedsIn } from '../record-shape.js';
import { perModel } from './declared.js';
import { tenancyOf } from './tenancy.js';

/** Those that have an `@Access` of their own. An embedded value comes before its members. */
export const guardedFieldsOf = perModel((model): Field[] =>
  [...embeddedsIn(model.fields), ...leavesOf(model.fields)].filter(({ access }) => access),
);

export const relationsOf = perModel((model) => leavesOf(model.fields).filter(({ target }) => target));

/** The model, and each that its relations lead to, however indirectly. */
export function reachedFrom(start: ModelMetadata): ModelMetadata[] {
  const reached = new Set([start]);
  for (const model of reached)
    for (const field of relationsOf(model)) reached.add(ModelMetadata.targetOf(field));
  return [...reached];
}

/** Whether any declaration of rights or tenants bears on a model's records, or on what they hold of others. */
export const isGuarded = perModel((start): boolean =>
  reachedFrom(start).some(
    (model) => classRulesOf(model.type) ?? tenancyOf(model) ?? guardedFieldsOf(model).length > 0,
  ),
);
