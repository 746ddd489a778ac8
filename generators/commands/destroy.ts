import { defineCommand } from './command.js';
import { textOption, writeOptions } from './options.js';

export const destroy = defineCommand({
  usage: 'destroy <names..>',
  summary: 'Remove what was generated for models, but not their data',
  examples: [
    ['destroy Product', 'Its pages, repository, entity and tests'],
    ['destroy ReportsController', 'A generated controller and its views'],
    ['destroy Sales', 'A report'],
    ['destroy action Invoice send', 'A button that generate action added'],
    ['destroy Product --generator summary', 'Only what that generator of yours wrote'],
  ],
  options: (cli) =>
    cli.positional('names', { type: 'string', array: true, demandOption: true }).options({
      area: textOption('Only in this area'),
      generator: textOption("Only the files of one of the app's own generators"),
      ...writeOptions,
      force: { type: 'boolean', describe: 'Remove edited files too, keeping copies in .purlin/backups/' },
    }),
  async run({ names, ...options }) {
    await (await import('../destroy/destroy.js')).destroy(names, options);
  },
});
