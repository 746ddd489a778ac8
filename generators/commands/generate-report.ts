import type { Options } from 'yargs';
import { defineCommand } from './command.js';
import { accessOptions, textOption, writeOptions } from './options.js';

const names = (given: string | string[]): string[] =>
  [given]
    .flat()
    .flatMap((list) =>
      String(list)
        .split(',')
        .map((name) => name.trim()),
    )
    .filter(Boolean);

const listOption = (describe: string): Options & { coerce: typeof names } => ({
  type: 'string',
  requiresArg: true,
  coerce: names,
  describe,
});

export const report = defineCommand({
  usage: 'report <name>',
  summary: "Add a page that groups a model's records and adds them up",
  examples: [
    [
      'generate report Sales --model Invoice --by customer,issued:month --sum total',
      'With a subtotal for each customer',
    ],
    [
      'generate report Sales --model Invoice --by customer --columns issued:quarter --sum total',
      'With the quarters side by side',
    ],
    ['generate report BestSellers --model InvoiceLine --by product --sum amount --top 10', 'Of owned rows'],
  ],
  options: (cli) =>
    cli.positional('name', { type: 'string', demandOption: true, describe: 'Of the page' }).options({
      model: textOption('The model whose records it adds up'),
      by: listOption('What to group by, as customer,issued:month'),
      columns: textOption('A group to lay out as columns'),
      count: { type: 'boolean', describe: 'Count the records. It is the default, without another figure' },
      sum: listOption('Fields to add up'),
      average: listOption('Fields to average'),
      min: listOption('Fields to show the least of'),
      max: listOption('Fields to show the greatest of'),
      top: textOption('Keep only so many groups, those with the greatest first figure; or all'),
      chart: textOption('bars, lines, shares or none. By default bars'),
      filters: listOption("Fields to filter by. By default the groups' and those of the list's columns"),
      area: textOption("By default that of the model's pages"),
      roles: {
        ...accessOptions.roles,
        conflicts: undefined,
        describe: 'Let in only those who see the list and have one of these roles',
      },
      ...writeOptions,
    }),
  async run({ name, ...options }) {
    await (await import('../report/generate-report.js')).generateReport(name, options);
  },
});
