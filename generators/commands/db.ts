import { findAppRoot } from '../app/root.js';
import { defineCommand, defineGroup } from './command.js';

const backup = defineCommand({
  usage: 'backup [file]',
  summary: 'Take a consistent copy of the SQLite database, also while the app runs',
  examples: [
    ['db backup', 'Copy it into backups/ beside it'],
    ['db backup /mnt/backups/monday.db', 'Copy it to a new file of that name'],
  ],
  options: (cli) => cli.positional('file', { type: 'string', describe: 'A file that does not exist yet' }),
  async run({ file }) {
    const { backUpDatabase } = await import('../migrations/back-up-database.js');
    console.log(`Backed up the database to ${await backUpDatabase(findAppRoot(), file)}`);
  },
});

export const db = defineGroup('db', 'Back up the database', [backup]);
