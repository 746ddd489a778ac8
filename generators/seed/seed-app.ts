import { DataSource } from 'typeorm';
import { findPage } from '../../src/records/reading.js';
import { Repositories } from '../../src/records/repository.js';
import { UnitOfWork } from '../../src/records/unit-of-work.js';
import { seedRecords, type SeedOptions } from '../../src/factories/seed.js';
import { Files } from '../../src/files/files.js';
import { RouteTable } from '../../src/routing/route-table.js';
import { Settings } from '../../src/settings/settings.js';
import { PurlinError } from '../../src/support/errors.js';
import { inSentence } from '../../src/support/words.js';
import { findModel } from '../app/find-model.js';
import { checkMigrated, withApp } from '../app/with-app.js';

/** Adds all of the records or none, and says what it did. */
export async function seedApp(
  root: string,
  name: string,
  options: SeedOptions & { force: boolean },
): Promise<string> {
  if (new Settings(root).isProduction && !options.force)
    throw new PurlinError('NODE_ENV is production. To add made-up records all the same, add --force.');
  return withApp(root, async (app) => {
    const model = findModel(app.get(RouteTable), name);
    await checkMigrated(root, app);
    const pageWithin: SeedOptions['pageWithin'] = ({ type }, query, scope) =>
      findPage<object>(app.get(DataSource).getRepository(type), query, scope);
    await app
      .get(UnitOfWork)
      .run(() =>
        seedRecords(app.get(Repositories), model, { ...options, files: app.get(Files), pageWithin }),
      );
    return `Added ${options.count} ${inSentence(options.count === 1 ? model.label : model.pluralLabel)}.`;
  });
}
