import { App } from '../app/app.js';
import { planOptionsOf, type MigrationFlags } from '../migrations/flags.js';
import { ModelReader } from '../model/model-reader.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import type { GivenOptions } from './context.js';
import { everyModel } from './every-model.js';
import type { Part } from './parts.js';
import { EVERY_PART, planScaffold } from './scaffold.js';

export type ScaffoldRun = GivenOptions & WriteOptions & MigrationFlags;

/** Reads the models, plans their entities, their tables and `parts`, and writes it all. */
export async function runScaffold(
  names: string[] | 'all',
  options: ScaffoldRun,
  parts: Part[] = EVERY_PART,
): Promise<void> {
  const app = new App();
  const reader = new ModelReader(app.root, options.area);
  const { classes, notes } =
    names === 'all' ? everyModel(app, reader, options.area) : { classes: names, notes: [] };
  const migration = { ...planOptionsOf(app.root, options), complete: names === 'all' && !options.area };
  const plans = await planScaffold(app, reader, reader.read(classes), parts, options, migration);
  await writePlans(app.root, [...plans, { files: [], notes }], options);
}
