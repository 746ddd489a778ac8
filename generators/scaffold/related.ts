import { leavesOf, type Leaf } from '../model/columns.js';
import type { ModelDescription } from '../model/description.js';

/** The other models that must be mapped with these for the app to start. */
export function modelsNeededBy(models: ModelDescription[]): ModelDescription[] {
  const all = new Set(models);
  for (const model of all) {
    if (model.owner) all.add(model.owner);
    for (const related of model.decorated?.related ?? []) all.add(related);
    for (const { field } of leavesOf(model)) {
      const { target, inverse, kind } = field;
      const isMapped = target?.mapped && (inverse === undefined || target.mapped.includes(inverse));
      if (target && (!isMapped || kind === 'rows')) all.add(target);
    }
  }
  return [...all].slice(models.length);
}

/** Required references that lead back to their own model leave no record that could be the first. */
export function circleNotes(models: ModelDescription[]): string[] {
  const requiredBy = (model: ModelDescription): Leaf[] =>
    leavesOf(model).filter(({ field, nullable }) => field.kind === 'reference' && !nullable);
  const leadsTo = (goal: ModelDescription, { field }: Leaf): boolean => {
    const reached = new Set([field.target]);
    for (const model of reached)
      for (const next of model ? requiredBy(model) : []) reached.add(next.field.target);
    return reached.has(goal);
  };
  const names = models.flatMap((model) =>
    requiredBy(model)
      .filter((leaf) => leadsTo(model, leaf) && !model.mapped?.includes(leaf.path))
      .map(({ path }) => `${model.name}.${path}`),
  );
  if (names.length === 0) return [];
  return [
    `No first record can be made while these are all required: ${names.join(', ')}. Make one optional, with "?".`,
  ];
}

/** The new models that these cannot be saved without. With no pages for them, the form could never be filled in. */
export function prerequisitesOf(models: ModelDescription[]): ModelDescription[] {
  const all = new Set(models);
  for (const model of all) {
    for (const { field } of leavesOf(model)) {
      const { target, kind, required } = field;
      const isNew = target && !target.mapped && !target.decorated && !target.owner;
      if (target && (kind === 'rows' || (kind === 'reference' && required && isNew))) all.add(target);
    }
  }
  return [...all].slice(models.length).filter(({ owner }) => !owner);
}
