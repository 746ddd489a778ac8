import { leavesOf } from '../model/columns.js';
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
