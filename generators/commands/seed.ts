import { PurlinError } from '../../src/support/errors.js';
import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';

export const seed = defineCommand({
  usage: 'seed <model>',
  summary: "Add made-up records that meet a model's rules",
  examples: [
    ['seed Product --count 50', 'Add 50 products'],
    ["seed shop/Product --set 'sku=AB-{n}'", 'Give the value of a field; {n} counts the records'],
  ],
  options: (cli) =>
    cli
      .positional('model', { type: 'string', demandOption: true, describe: 'A class name, or area/Name' })
      .option('count', { type: 'number', default: 10, requiresArg: true, describe: 'How many to add' })
      .option('set', {
        type: 'string',
        array: true,
        requiresArg: true,
        describe: 'field=text, as typed in a form',
      })
      .option('tenant', { type: 'string', requiresArg: true, describe: 'Whose they are, by key or value' })
      .option('seed', {
        type: 'number',
        default: 1,
        requiresArg: true,
        describe: 'Another gives other values',
      })
      .option('force', { type: 'boolean', default: false, describe: 'Seed in production too' }),
  async run({ model, count, set = [], seed, tenant, force }) {
    if (!Number.isSafeInteger(count) || count < 1)
      throw new PurlinError('--count must be a whole number, from 1.');
    if (!Number.isSafeInteger(seed)) throw new PurlinError('--seed must be a whole number.');
    const texts = new Map(set.map(splitAssignment));
    const { seedApp } = await import('../seed/seed-app.js');
    console.log(await seedApp(findAppRoot(), model, { count, seed, texts, tenant, force }));
  },
});

function splitAssignment(assignment: string): [string, string] {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined) throw new PurlinError(`--set takes field=text, but got "${assignment}".`);
  return [name, text];
}
