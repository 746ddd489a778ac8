import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const routes = defineCommand({
  usage: 'routes [search]',
  summary: 'List the URLs, with who may use each and its filters',
  examples: [
    ['routes', 'Every route'],
    ['routes products', 'Those whose line has this text'],
    ['routes --json', 'For a program'],
  ],
  options: (cli) =>
    cli
      .positional('search', { type: 'string' })
      .options({ json: { type: 'boolean', describe: 'Print JSON' } }),
  async run({ search, json }) {
    await (await import('../routes/list-routes.js')).listRoutes(findAppRoot(), { search, json });
  },
});
