import { defineCommand } from './command.js';
import { textOption } from './options.js';

export const newCommand = defineCommand({
  usage: 'new <dir>',
  summary: 'Make an app',
  examples: [
    ['new office', 'An app in ./office, with a copy of this Purlin'],
    ['new office --from ../purlin-0.1.0.tgz', 'With another Purlin'],
  ],
  options: (cli) =>
    cli.positional('dir', { type: 'string', demandOption: true, describe: 'A new or empty folder' }).options({
      from: textOption('Where the app gets Purlin: a tarball, a folder, a git URL or a version'),
      'skip-install': { type: 'boolean', describe: 'Do not run npm install' },
    }),
  async run({ dir, from, skipInstall }) {
    const { makeApp } = await import('../new/make-app.js');
    await makeApp(dir, { from, skipInstall });
  },
});
