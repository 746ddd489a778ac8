import type { DataSource } from 'typeorm';
import { messageOf, PurlinError } from '../support/errors.js';

export interface BackupPlace {
  databaseUrl: string;
  root: string;
  /** The user vouches that the URL leads to no pooler. */
  isDirect?: boolean;
}

export type Select = <Row>(sql: string, ...parameters: unknown[]) => Promise<Row[]>;

/** Copies a whole database into one file of its own format, and back. Stored files are not its concern. */
export interface Backups {
  /** Throws, with the remedy, unless there is a database that can be copied. */
  check(place: BackupPlace): Promise<void>;
  /** For a backup that is given no name. */
  newPath(place: BackupPlace): string;
  /**
   * Copies the database as it is at one moment. `accept` can read that moment, and turn it down:
   * then no file is left, and the result is false.
   */
  copy(
    place: BackupPlace,
    dataSource: DataSource,
    file: string,
    accept: (select: Select) => Promise<boolean>,
  ): Promise<boolean>;
  /**
   * Puts the copy in place of the database, all or nothing. Refuses a damaged copy, and a database that is in use.
   * It calls `backUp` first; a database too damaged for that is set aside, and the result says where.
   */
  restore(place: BackupPlace, file: string, backUp: () => Promise<void>): Promise<string | undefined>;
}

/** Names that end with it sort by age. */
export function backupStamp(): string {
  return new Date().toISOString().replace(/\D/g, '');
}

export function unusableBackup(file: string, title: string, cause: unknown): PurlinError {
  return new PurlinError(
    `${file} is damaged, or is no backup of a ${title} database (${messageOf(cause)}). Nothing was changed. Restore another backup.`,
    { cause },
  );
}

export function databaseInUse(users: string): PurlinError {
  return new PurlinError(
    `The database is open in ${users}. Nothing was changed. Stop the app and whatever else uses the database, then restore again.`,
  );
}
