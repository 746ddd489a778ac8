import { migrationFlags } from '../migrations/flags.js';
import { defineCommand, type Command } from './command.js';
import { areaOption, textOption, writeOptions } from './options.js';

export const entity = partCommand('entity', "Write a model's entity and migration, without pages");
export const repository = partCommand('repository', "Write a model's repository");

export const test = defineCommand({
  usage: 'test <name>',
  summary: 'Write the tests of a controller',
  examples: [
    ['generate test Product', 'For the pages of the class Product'],
    ['generate test Reports', 'For a ReportsController that has no model'],
  ],
  options: (cli) =>
    cli
      .positional('name', { type: 'string', demandOption: true, describe: 'A model or a controller' })
      .options({ area: areaOption, ...writeOptions }),
  async run({ name, ...options }) {
    await (await import('../generate/test.js')).generateTest(name, options);
  },
});

function partCommand(part: 'entity' | 'repository', summary: string): Command {
  return defineCommand({
    usage: `${part} <model>`,
    summary,
    examples: [[`generate ${part} Product`, 'For the class Product']],
    options: (cli) =>
      migrationFlags(cli)
        .positional('model', { type: 'string', demandOption: true, describe: 'A class name or a path' })
        .options({ area: textOption("By default the model's own"), ...writeOptions }),
    async run({ model, ...options }) {
      const { runScaffold } = await import('../scaffold/run-scaffold.js');
      const { planRepository } = await import('../scaffold/parts.js');
      await runScaffold([model], options, part === 'entity' ? [] : [planRepository]);
    },
  });
}
