import { isExtreme } from '../../src/model/business/rule-types.js';
import { leavesOf } from './columns.js';
import type { FieldDescription, ModelDescription } from './description.js';

/** Some models, and then every other that `next` leads to from them, however indirectly. */
function reachedFrom(
  models: ModelDescription[],
  next: (model: ModelDescription) => ModelDescription[],
): ModelDescription[] {
  const all = new Set(models);
  for (const model of all) for (const other of next(model)) all.add(other);
  return [...all];
}

/** The models that some of a model's fields lead to. */
function targetsOf(
  model: ModelDescription,
  isWanted: (field: FieldDescription, target: ModelDescription) => boolean,
): ModelDescription[] {
  return leavesOf(model).flatMap(({ field }) =>
    field.target && isWanted(field, field.target) ? field.target : [],
  );
}

export function requiredReferencesOf(model: ModelDescription): FieldDescription[] {
  return leavesOf(model).flatMap(({ field, nullable }) =>
    field.kind === 'reference' && !nullable ? field : [],
  );
}

/** Whether `model` is `other`, or no record of it can be stored before one of `other`. */
export function needs(model: ModelDescription, other: ModelDescription): boolean {
  const required = (each: ModelDescription): ModelDescription[] =>
    requiredReferencesOf(each).flatMap(({ target }) => target ?? []);
  return reachedFrom([model], required).includes(other);
}

/** The other models that must be mapped with these for the app to start. */
export function modelsNeededBy(models: ModelDescription[]): ModelDescription[] {
  return reachedFrom(models, (model) => [
    ...(model.owner ? [model.owner] : []),
    ...(model.decorated?.related ?? []),
    // Their tables get an index for it.
    ...targetsOf(model, ({ name }) =>
      model.fields.some(({ rollup }) => rollup?.list === name && isExtreme(rollup)),
    ),
    ...targetsOf(
      model,
      ({ kind, inverse }, { mapped }) =>
        kind === 'rows' || !mapped || (inverse !== undefined && !mapped.includes(inverse)),
    ),
  ]).slice(models.length);
}

/** The new models that these cannot be saved without. With no pages for them, the form could never be filled in. */
export function prerequisitesOf(models: ModelDescription[]): ModelDescription[] {
  const isNew = ({ mapped, decorated, owner }: ModelDescription): boolean => !mapped && !decorated && !owner;
  const all = reachedFrom(models, (model) =>
    targetsOf(
      model,
      ({ kind, required }, target) => kind === 'rows' || (kind === 'reference' && required && isNew(target)),
    ),
  );
  return all.slice(models.length).filter(({ owner }) => !owner);
}
