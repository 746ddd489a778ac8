import { findAppRoot } from '../app/root.js';
import { defineCommand, defineGroup } from './command.js';

const direct = {
  type: 'boolean',
  describe: 'Go ahead although DATABASE_URL seems to lead to a pooler, because it shares no connections',
} as const;

const backup = defineCommand({
  usage: 'backup [file]',
  summary: 'Take a consistent copy of the database and its stored files, also while the app runs',
  examples: [
    ['db backup', 'Copy it into data/backups/'],
    ['db backup /mnt/backups/monday.db', 'Copy it to a new file of that name'],
  ],
  options: (cli) =>
    cli
      .positional('file', { type: 'string', describe: 'A file that does not exist yet' })
      .options({ direct }),
  async run({ file, direct: isDirect }) {
    const { backUpDatabase } = await import('../backups/back-up.js');
    const notes: string[] = [];
    const copy = await backUpDatabase(findAppRoot(), file, { isDirect, note: (line) => notes.push(line) });
    console.log(`Backed up the database to ${copy}`);
    // Scripts read the path from the standard output.
    for (const line of notes) console.error(line);
  },
});

const restore = defineCommand({
  usage: 'restore <file>',
  summary: 'Put a backup in place of the database and its stored files, after backing those up',
  examples: [['db restore /mnt/backups/monday.db', 'Go back to that backup. Stop the app first']],
  options: (cli) =>
    cli
      .positional('file', { type: 'string', demandOption: true, describe: 'The copy of the database' })
      .options({ direct }),
  async run({ file, direct: isDirect }) {
    const { restoreDatabase } = await import('../backups/restore.js');
    await restoreDatabase(findAppRoot(), file, { isDirect, note: (line) => console.log(line) });
  },
});

const moveFiles = defineCommand({
  usage: 'move-files',
  summary: 'Move the stored files to where FILE_STORAGE says now, also while the app runs',
  examples: [['db move-files', 'Take them from OLD_FILE_STORAGE, or else from the default place']],
  options: (cli) => cli,
  async run() {
    const moved = await (await import('../backups/move-files.js')).moveFiles(findAppRoot());
    console.log(`Every file is now in FILE_STORAGE. Moved: ${moved}.`);
  },
});

export const db = defineGroup('db', 'Back up or restore the database, or move its files', [
  backup,
  restore,
  moveFiles,
]);
