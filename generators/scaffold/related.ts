import type { ModelDescription } from '../model/description.js';

/** The other models that must be mapped with these for the app to start. */
export function modelsNeededBy(models: ModelDescription[]): ModelDescription[] {
  const all = new Set(models);
  for (const model of all) {
    for (const { target, inverse } of model.fields) {
      if (target && (!target.mapped || (inverse !== undefined && !target.mapped.includes(inverse))))
        all.add(target);
    }
  }
  return [...all].slice(models.length);
}
