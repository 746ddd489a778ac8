import type { App } from '../app/app.js';
import { planMigration } from '../migrations/plan-migration.js';
import type { ModelDescription } from '../model/description.js';
import { tablesOf } from '../model/tables.js';
import type { Plan } from '../plan/plan.js';
import { planArea } from './area.js';
import { scaffoldContext, type GivenOptions } from './context.js';
import { planEntity } from './entity.js';
import { planController, planViews, type Part } from './parts.js';
import { modelsNeededBy } from './related.js';
import { planTest } from './test.js';

export const EVERY_PART: Part[] = [planController, planViews, planTest];

/** The entities and tables of some models and of those that they need, and `parts` for each. */
export async function planScaffold(
  app: App,
  models: ModelDescription[],
  parts: Part[],
  given: GivenOptions,
): Promise<Plan[]> {
  const needed = modelsNeededBy(models);
  const all = [...models, ...needed];
  const plans = [
    ...all.map((model) => planEntity(app, model)),
    ...planParts(app, models, parts, given),
    // Pages that exist must keep up with their entity.
    ...planParts(
      app,
      needed.filter((model) => areasWithPages(app, model).length > 0),
      EVERY_PART,
      {},
    ),
  ];
  const areas = new Set(plans.flatMap(({ subject }) => subject?.area ?? []));
  const migration = await planMigration(app.root, tablesOf(all));
  return [
    ...[...areas].map((area) => planArea(app, area)),
    ...plans,
    ...(migration ? [{ files: [{ ...migration, once: true }], notes: migration.notes }] : []),
    { files: [], notes: pagelessNotes(app, needed) },
  ];
}

export function planParts(app: App, models: ModelDescription[], parts: Part[], given: GivenOptions): Plan[] {
  return models.flatMap((model) => {
    const earlier = areasWithPages(app, model);
    const areas = given.area ? [given.area] : earlier.length > 0 ? earlier : [model.area];
    return areas.flatMap((area) =>
      parts.flatMap((part) => part(app, scaffoldContext(app, model, area, given))),
    );
  });
}

/** Where earlier runs put a controller for the model. */
export function areasWithPages(app: App, { name, file, area: home }: ModelDescription): string[] {
  return app.records.all
    .filter((record) => record.name === name && !record.generator && 'repository' in record.options)
    .filter(({ area, options }) => area === home || options.model === file)
    .map(({ area }) => area);
}

function pagelessNotes(app: App, needed: ModelDescription[]): string[] {
  const names = needed
    .filter((model) => !model.mapped && areasWithPages(app, model).length === 0)
    .map(({ name }) => name);
  if (names.length === 0) return [];
  return [`Related models got a table but no pages. For those, run: purlin scaffold ${names.join(' ')}`];
}
