import { PurlinError } from '../../src/support/errors.js';
import { migrationFlags } from '../migrations/flags.js';
import { defineCommand } from './command.js';
import { accessOptions, textOption, writeOptions } from './options.js';

export const scaffoldCommand = defineCommand({
  usage: 'scaffold [models..]',
  summary: 'Write or update the table, pages and tests of models',
  examples: [
    ['scaffold Product', 'Everything for the class Product'],
    ['scaffold areas/shop/models/order.ts', 'The same, by path'],
    ['scaffold Product --roles Editor,Admin', 'Pages for these roles only'],
    ['scaffold Product --rename products.title=name', 'After you renamed a property'],
    ['scaffold --all --dry-run', 'What would change for all models'],
  ],
  options: (cli) =>
    migrationFlags(cli)
      .positional('models', { type: 'string', array: true, describe: 'Class names or paths' })
      .options({
        all: { type: 'boolean', describe: 'Every model of the app, or of --area' },
        area: textOption("The area of the pages; by default the model's own"),
        ...accessOptions,
        repository: {
          type: 'boolean',
          describe: 'With --no-repository, the controller uses TypeORM directly',
        },
        dialogs: { type: 'boolean', describe: 'With --no-dialogs, forms always open as pages' },
        ...writeOptions,
      }),
  async run({ models = [], all = false, ...options }) {
    if (all === models.length > 0)
      throw new PurlinError('Name the models, as in "purlin scaffold Product", or else give --all.');
    const { runScaffold } = await import('../scaffold/run-scaffold.js');
    await runScaffold(all ? 'all' : models, options);
  },
});
