import { defineCommand } from './command.js';
import { textOption } from './options.js';

export const newCommand = defineCommand({
  usage: 'new <dir>',
  summary: 'Make an app',
  examples: [
    ['new office', 'An app in ./office, with a copy of this Purlin'],
    ['new office --driver sqlite3', 'On TypeORM 0.3 with the sqlite3 package'],
    ['new office --from ../purlin-0.1.0.tgz', 'With another Purlin'],
  ],
  options: (cli) =>
    cli.positional('dir', { type: 'string', demandOption: true, describe: 'A new or empty folder' }).options({
      from: textOption('Where the app gets Purlin: a tarball, a folder, a git URL or a version'),
      driver: textOption('The package for SQLite: better-sqlite3 (the default), or sqlite3 with TypeORM 0.3'),
      'skip-install': { type: 'boolean', describe: 'Do not run npm install' },
    }),
  async run({ dir, from, driver, skipInstall }) {
    const { makeApp } = await import('../new/make-app.js');
    await makeApp(dir, { from, driver, skipInstall });
  },
});
