import { defineCommand } from './command.js';
import { textOption, writeOptions } from './options.js';

export const action = defineCommand({
  usage: 'action <model> [name] [fields..]',
  summary: "Add a button to a record's page",
  examples: [
    ['generate action Invoice send', 'With a confirmation, at /:id/send'],
    ['generate action Invoice remind to:email message:text:optional', 'With a form'],
  ],
  options: (cli) =>
    cli
      .positional('model', { type: 'string', demandOption: true, describe: 'A class name or a path' })
      .positional('name', { type: 'string', describe: 'Of the button' })
      .positional('fields', { type: 'string', array: true, describe: 'Each is name:type:modifier...' })
      .options({ area: textOption('Where several areas have pages for the model'), ...writeOptions }),
  async run({ model, name, fields = [], ...options }) {
    await (await import('../action/generate-action.js')).generateAction(model, name, fields, options);
  },
});
