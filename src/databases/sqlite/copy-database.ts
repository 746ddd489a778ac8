import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { DataSource } from 'typeorm';
import { messageOf, PurlinError } from '../../support/errors.js';
import { backupStamp } from '../backups.js';

export function newBackupPath(file: string): string {
  const { dir, name, ext } = parse(file);
  return join(dir, 'backups', `${name}-${backupStamp()}${ext}`);
}

/** The copy is of one moment, whoever writes meanwhile, and gets its name only once it is whole. */
export async function copyDatabase({ options }: DataSource, file: string, copy: string): Promise<string> {
  if (existsSync(copy)) throw new PurlinError(`${copy} exists already. Name a new file for the backup.`);
  const [folder, part] = [dirname(copy), `${copy}.${process.pid}.part`];
  // A connection of its own, because VACUUM cannot run inside a transaction.
  const reader = new DataSource({
    ...options,
    entities: [],
    subscribers: [],
    migrations: [],
    synchronize: false,
    dropSchema: false,
  });
  let started = false;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(part, '', { flag: 'wx', mode: statSync(file).mode });
    started = true;
    await (await reader.initialize()).query('VACUUM INTO ?', [part]);
    renameSync(part, copy);
    return copy;
  } catch (cause) {
    if (started) rmSync(part);
    throw new PurlinError(`The database could not be backed up into ${folder}: ${messageOf(cause)}`, {
      cause,
    });
  } finally {
    if (reader.isInitialized) await reader.destroy();
  }
}
