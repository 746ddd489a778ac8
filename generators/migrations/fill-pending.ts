import { DataSource } from 'typeorm';
import { report } from '../../src/app/check-declarations.js';
import { instantiate } from '../../src/app/create-app.js';
import { fillPendingColumns } from '../../src/migrations/fill-columns.js';
import { pendingFillsIn, removePendingFill } from '../../src/migrations/pending-fills.js';
import { modelsOf } from '../../src/records/access/overview.js';
import { mistakesInRules } from '../../src/records/rules/rule-mistakes.js';
import { loadAppModule } from '../app/build.js';

/** The app is put together for its models, but not started, so none of its own code reads a column that is not filled. */
export async function fillPending(root: string): Promise<void> {
  process.chdir(root);
  const app = await instantiate(await loadAppModule(root));
  try {
    const dataSource = app.get(DataSource);
    report(mistakesInRules(modelsOf(dataSource)));
    for (const { table, column } of await fillPendingColumns(dataSource))
      console.log(`Filled ${table}.${column}`);
    for (const fill of await pendingFillsIn(dataSource)) {
      console.log(
        `No model has a rule for ${fill.table}.${fill.column} any more, so it was not filled. Set its values yourself.`,
      );
      await removePendingFill(dataSource, fill);
    }
  } finally {
    await app.close();
  }
}
