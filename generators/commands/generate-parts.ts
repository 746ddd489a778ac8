import { migrationFlags } from '../migrations/flags.js';
import { defineCommand, type Command } from './command.js';
import { textOption, writeOptions } from './options.js';

export const entity = partCommand('entity', "Write a model's entity and migration, without pages");
export const repository = partCommand('repository', "Write a model's repository");
export const test = partCommand('test', "Write the tests of a model's controller");

function partCommand(part: 'entity' | 'repository' | 'test', summary: string): Command {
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
      const { planTest } = await import('../scaffold/test.js');
      await runScaffold(
        [model],
        options,
        { entity: [], repository: [planRepository], test: [planTest] }[part],
      );
    },
  });
}
