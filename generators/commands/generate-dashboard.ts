import { defineCommand } from './command.js';
import { textOption, writeOptions } from './options.js';

export const dashboard = defineCommand({
  usage: 'dashboard [models..]',
  summary: 'Put figures, charts and short lists on the home page',
  examples: [
    ['generate dashboard', 'From every model that has pages'],
    ['generate dashboard Invoice Customer --area billing', 'From these, at /billing/dashboard'],
  ],
  options: (cli) =>
    cli
      .positional('models', { type: 'string', array: true, describe: 'Class names' })
      .options({ area: textOption('By default, home'), ...writeOptions }),
  async run({ models = [], ...options }) {
    await (await import('../dashboard/generate-dashboard.js')).generateDashboard(models, options);
  },
});
