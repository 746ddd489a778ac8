import { App } from '../app/app.js';
import { entityClassesOf } from '../entities/entity-files.js';
import { modelsIn } from '../model/find-models.js';
import { ModelReader } from '../model/model-reader.js';
import type { WriteOptions } from '../plan/plan.js';
import { writePlans } from '../plan/writer.js';
import { everyModel } from '../scaffold/every-model.js';
import { planScaffold } from '../scaffold/scaffold.js';
import { planOptionsOf, type MigrationFlags } from './flags.js';

/** `purlin migrate make`: the entities of all models, and the migration that their tables need. */
export async function makeMigration(
  options: MigrationFlags & WriteOptions & { name?: string },
): Promise<void> {
  const app = new App();
  const reader = new ModelReader(app.root);
  const declared = modelsIn(reader.source.modelFiles).length > 0 ? everyModel(app, reader).classes : [];
  const models = reader.read([
    ...reader.scaffolded(app.records.all),
    ...declared,
    ...entityClassesOf(app.records.all, reader.source),
  ]);
  const migrating = { ...planOptionsOf(app.root, options), name: options.name, complete: true };
  const plans = await planScaffold(app, reader, models, [], {}, migrating);
  await writePlans(app.root, plans, options);
}
