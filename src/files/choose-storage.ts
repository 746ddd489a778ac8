import { dirname, join, resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import type { Settings } from '../settings/settings.js';
import { DatabaseFileStorage } from './database-file-storage.js';
import { DiskFileStorage } from './disk-file-storage.js';
import type { FileStorage } from './file-storage.js';

/** By `FILE_STORAGE`. Without it, files go where the database is: beside its file, or into its server. */
export function chooseStorage({ fileStorage, root }: Settings, dataSource: DataSource): FileStorage {
  if (fileStorage?.startsWith('disk:')) return new DiskFileStorage(resolve(root, fileStorage.slice(5)));
  const file = databaseOf(dataSource).fileOf(dataSource);
  return fileStorage === 'database' || file === undefined
    ? new DatabaseFileStorage(dataSource)
    : new DiskFileStorage(join(dirname(file), 'files'));
}
