import { defineCommand } from './command.js';
import { writeOptions } from './options.js';

export const eject = defineCommand({
  usage: 'eject [template]',
  summary: "Copy a template into the app's generators/templates/, where it wins",
  examples: [
    ['eject', 'List the templates'],
    ['eject scaffold/views/index.njk', 'The list page'],
    ['eject controller', 'All the controller templates'],
  ],
  options: (cli) =>
    cli
      .positional('template', { type: 'string', describe: 'A template, or a folder of them' })
      .options(writeOptions),
  async run({ template, ...options }) {
    await (await import('../own/eject.js')).eject(template, options);
  },
});
