import type { App } from '../app/app.js';
import { planSchema } from '../migrations/plan-migration.js';
import type { PlanOptions } from '../migrations/plan-options.js';
import { PlannedModels } from '../migrations/planned-models.js';
import { TABLE_NOTES, tableNotesText } from '../migrations/table-notes.js';
import type { ModelDescription } from '../model/description.js';
import type { ModelReader } from '../model/model-reader.js';
import { tablesOf } from '../model/tables.js';
import type { Plan } from '../plan/plan.js';
import { destroyedPathOf } from '../plan/records.js';
import { withRenamedTables } from './renamed-tables.js';

/** The migration that some models need, if any, and what Purlin keeps beside it. */
export async function planTables(
  app: App,
  reader: ModelReader,
  models: ModelDescription[],
  options: PlanOptions = {},
): Promise<Plan> {
  const planned = new PlannedModels(reader, models);
  const rename = await withRenamedTables(app, models, options.rename);
  const tables = tablesOf(models);
  const { migration, notes, tableNotes, goneTables } = await planSchema(app.root, tables, {
    ...options,
    rename,
    planned,
  });
  const settled = [...goneTables, ...tables.map(({ name }) => name)];

  const unused = models.flatMap(({ area, name }) => {
    const { tables: before = [] }: { tables?: string[] } = app.records.of({ area, name }).options;
    return before
      .slice(1)
      .filter((table) => !settled.includes(table))
      .map(
        (table) =>
          `${name} no longer uses the table ${table}. To drop it, run: purlin migrate make --drop-table ${table}`,
      );
  });
  const leftOver = reader.earlier.generated
    .filter(({ tableName = '', modelName }) => goneTables.includes(tableName) && !planned.hasClass(modelName))
    .map(
      ({ modelName }) =>
        `The files of ${modelName} are still there. To remove them, run: purlin destroy ${modelName}`,
    );
  return {
    files: migration ? [{ ...migration, once: true }] : [],
    own: [
      { path: TABLE_NOTES, content: tableNotesText(tableNotes) },
      ...planned.destroyedOf(settled).map(({ entity }) => ({ path: destroyedPathOf(entity.file) })),
    ],
    notes: [...unused, ...leftOver, ...notes],
  };
}
