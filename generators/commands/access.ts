import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const access = defineCommand({
  usage: 'access [search]',
  summary: 'List who may do what with each model and field, and how each belongs to tenants',
  examples: [
    ['access', 'Every model'],
    ['access manager', 'Those whose lines have this text'],
    ['access --json', 'For a program'],
  ],
  options: (cli) =>
    cli
      .positional('search', { type: 'string' })
      .options({ json: { type: 'boolean', describe: 'Print JSON' } }),
  async run({ search, json }) {
    await (await import('../access/list-access.js')).listAccess(findAppRoot(), { search, json });
  },
});
