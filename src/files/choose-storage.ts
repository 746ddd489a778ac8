import { dirname, join, resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import { databaseOf } from '../databases/databases.js';
import type { Settings } from '../settings/settings.js';
import { ChangedFileStorage } from './changed-file-storage.js';
import { DatabaseFileStorage } from './database-file-storage.js';
import { DiskFileStorage } from './disk-file-storage.js';
import type { FileStorage } from './file-storage.js';
import { S3FileStorage } from './s3/s3-file-storage.js';

/**
 * By `FILE_STORAGE`, with `OLD_FILE_STORAGE` for the files from before it changed. Where either is not set, it
 * stands for where the database is: beside its file, or in its server.
 */
export function chooseStorage(settings: Settings, dataSource: DataSource): FileStorage {
  const file = databaseOf(dataSource).fileOf(dataSource);
  const usual = file === undefined ? 'database' : `disk:${join(dirname(file), 'files')}`;
  const placeIn = (name: string): string =>
    (settings.get(name) ?? usual).replace(
      /^disk:(.*)/s,
      (_all, folder: string) => `disk:${resolve(settings.root, folder)}`,
    );
  const open = (prefix: '' | 'OLD_'): FileStorage => {
    const place = placeIn(`${prefix}FILE_STORAGE`);
    if (place.startsWith('s3:')) return new S3FileStorage(settings, prefix);
    return place === 'database' ? new DatabaseFileStorage(dataSource) : new DiskFileStorage(place.slice(5));
  };
  const isChanged = placeIn('FILE_STORAGE') !== placeIn('OLD_FILE_STORAGE');
  return isChanged ? new ChangedFileStorage(open(''), open('OLD_')) : open('');
}
