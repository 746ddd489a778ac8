import { rmSync } from 'node:fs';
import { PurlinError } from '../../support/errors.js';
import type { BackupPlace, Backups } from '../backups.js';
import { copyDatabase, newBackupPath } from './copy-database.js';
import { introspection } from './introspection.js';
import { restoreFile } from './restore.js';
import { existingFileAt, urlForm } from './url-form.js';

export const backups: Backups = {
  // Opening it would create it, and an empty backup is worse than an error.
  check: async ({ databaseUrl, root }) => void existingFileAt(databaseUrl, root, ' Check DATABASE_URL.'),
  newPath: (place) => newBackupPath(fileAt(place)),
  async copy(place, dataSource, file, accept) {
    await copyDatabase(dataSource, fileAt(place), file);
    const copy = await introspection.open(`sqlite:${file}`, place.root, 0);
    const isAccepted = await accept(copy.query).finally(() => copy.close());
    if (!isAccepted) rmSync(file);
    return isAccepted;
  },
  restore: (place, file, backUp) => restoreFile(file, fileAt(place), backUp),
};

function fileAt({ databaseUrl, root }: BackupPlace): string {
  const file = urlForm.fileOf(databaseUrl, root);
  if (file !== undefined) return file;
  throw new PurlinError('DATABASE_URL names a database in memory. Name a file there.');
}
