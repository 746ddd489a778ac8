import { findAppRoot } from '../app/root.js';
import { defineCommand, defineGroup } from './command.js';

const runner = () => import('../migrations/run-migrations.js');

const up = defineCommand({
  usage: ['up', '$0'],
  summary: 'Apply the pending migrations',
  examples: [
    ['migrate', 'Apply the pending migrations'],
    ['migrate --rehearse', 'Show the rows and values that they would change'],
  ],
  options: (cli) => cli.option('rehearse', { type: 'boolean', describe: 'Run them, report, and roll back' }),
  async run({ rehearse }) {
    await (await runner())[rehearse ? 'rehearse' : 'migrateUp'](findAppRoot());
  },
});

const down = defineCommand({
  usage: 'down',
  summary: 'Revert the last migration',
  examples: [['migrate down', 'Revert the migration that was applied last']],
  options: (cli) =>
    cli.option('allow-data-loss', {
      type: 'boolean',
      describe: 'Go ahead if it drops data that has no backup',
    }),
  async run({ allowDataLoss }) {
    await (await runner()).migrateDown(findAppRoot(), allowDataLoss);
  },
});

const status = defineCommand({
  usage: 'status',
  summary: 'List the applied and the pending migrations',
  examples: [['migrate status', 'See what the next `migrate` would apply']],
  async run() {
    await (await runner()).showStatus(findAppRoot());
  },
});

export const migrate = defineGroup('migrate', 'Apply, revert, list or write migrations', [up, down, status]);
