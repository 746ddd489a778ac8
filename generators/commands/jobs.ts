import { findAppRoot } from '../app/root.js';
import { defineCommand } from './command.js';
import { areaOption, textOption, writeOptions } from './options.js';

export const job = defineCommand({
  usage: 'job <name>',
  summary: 'Write a job, with its test',
  examples: [
    ['generate job SendReminder --area shop', 'One that code enqueues'],
    ["generate job MarkOverdue --cron '0 2 * * *'", 'One that runs each night at two'],
  ],
  options: (cli) =>
    cli.positional('name', { type: 'string', demandOption: true }).options({
      cron: textOption("When it runs by itself, in the app's time zone"),
      area: areaOption,
      ...writeOptions,
    }),
  async run({ name, ...options }) {
    await (await import('../generate/job.js')).generateJob(name, options);
  },
});

export const worker = defineCommand({
  usage: 'worker',
  summary: "Run the app's jobs, and serve no pages",
  examples: [['worker --production', 'Beside instances that have JOB_RUNNER=worker']],
  options: (cli) =>
    cli.option('production', { type: 'boolean', describe: 'Sets NODE_ENV, as start:prod does' }),
  async run({ production }) {
    if (production) process.env.NODE_ENV = 'production';
    const root = findAppRoot();
    const [{ loadAppModule }, { startWorker }] = await Promise.all([
      import('../app/build.js'),
      import('../../src/app/start-worker.js'),
    ]);
    // An app finds its .env and its database from the working directory.
    process.chdir(root);
    await startWorker(await loadAppModule(root));
  },
});
