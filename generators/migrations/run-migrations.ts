import { relative } from 'node:path';
import { openDatabase } from '../../src/databases/open-database.js';
import { loadMigrations } from '../../src/migrations/load-migrations.js';
import { Migrator, type Outcome } from '../../src/migrations/migrator.js';
import { Settings } from '../../src/settings/settings.js';
import { buildIfStale } from '../app/build.js';

// This runs in production too, so it imports nothing that reads or writes source.

export function migrateUp(root: string): Promise<void> {
  return withMigrator(root, 'Applied', async (migrator) => {
    if ((await migrator.up()).length === 0) console.log('The database is up to date.');
  });
}

export function migrateDown(root: string, allowDataLoss?: boolean): Promise<void> {
  return withMigrator(root, 'Reverted', async (migrator) => {
    if (!(await migrator.down({ allowDataLoss }))) console.log('There is no migration to revert.');
  });
}

export function rehearse(root: string): Promise<void> {
  return withMigrator(root, '', async (migrator) => {
    const outcomes = await migrator.rehearse();
    for (const outcome of outcomes) {
      print('Would apply', outcome);
      if (outcome.changes.length === 0) console.log('  changes no rows or values');
    }
    console.log(
      outcomes.length > 0 ? 'This was a rehearsal: nothing was changed.' : 'The database is up to date.',
    );
  });
}

export function showStatus(root: string): Promise<void> {
  return withMigrator(root, '', async (migrator) => {
    const all = await migrator.status();
    for (const { name, state } of all) {
      console.log(`${state}  ${name}${state === 'missing' ? '  (applied, but its file is gone)' : ''}`);
    }
    if (all.length === 0) console.log('This app has no migrations yet. `purlin scaffold` writes the first.');
  });
}

async function withMigrator(
  root: string,
  verb: string,
  work: (migrator: Migrator) => Promise<void>,
): Promise<void> {
  const settings = new Settings(root);
  buildIfStale(root);
  const migrations = await loadMigrations(root, 'build');
  const dataSource = await openDatabase(settings);
  try {
    await work(
      new Migrator(dataSource, migrations, {
        backedUp: (file) =>
          console.log(`Backed up the database to ${file.startsWith(root) ? relative(root, file) : file}`),
        migrated: (outcome) => print(verb, outcome),
      }),
    );
  } finally {
    await dataSource.destroy();
  }
}

function print(verb: string, { name, changes }: Outcome): void {
  console.log([`${verb} ${name}`, ...changes.map(({ description }) => description)].join('\n  '));
}
