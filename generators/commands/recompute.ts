import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const recompute = defineCommand({
  usage: 'recompute [models..]',
  summary: 'Work out computed fields and roll-ups afresh',
  examples: [
    ['recompute Invoice', 'After a formula has changed; the roll-ups over invoices follow'],
    ['recompute --check', 'List the values of any model that differ from their rules'],
  ],
  options: (cli) =>
    cli
      .positional('models', {
        type: 'string',
        array: true,
        describe: 'Class names, or area/Name. By default, all',
      })
      .option('check', {
        type: 'boolean',
        default: false,
        describe: 'Store nothing, and fail if a value differs',
      }),
  async run({ models = [], check }) {
    const { recomputeApp } = await import('../recompute/recompute-app.js');
    if (!(await recomputeApp(findAppRoot(), models, check))) process.exitCode = 1;
  },
});
