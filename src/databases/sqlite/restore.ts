import {
  chmodSync,
  chownSync,
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { backupStamp, databaseInUse, unusableBackup } from '../backups.js';
import type { DriverError } from '../database.js';
import { openSqliteFile } from './drivers.js';

/** These hold commits, or what undoes half of one. Beside another database's file, they would ruin it. */
const JOURNALS = ['-wal', '-journal'];
const PATIENCE_MS = 1000;
/** An adopted database may hold rows that break its own rules. */
const NO_DAMAGE = /^(ok$|CHECK constraint failed|NULL value in)/;

/** Gives the path to which it moved a database that was too damaged for `backUp`. */
export async function restoreFile(
  backup: string,
  named: string,
  backUp: () => Promise<void>,
): Promise<string | undefined> {
  const file = existsSync(named) ? realpathSync(named) : named;
  const staged = `${file}.${process.pid}.restoring`;
  try {
    await stage(backup, staged);
    const isSound = existsSync(file) && (await damageIn(file, 'quick_check')) === undefined;
    if (isSound) {
      await backUp();
      // Somebody may have started the app meanwhile.
      await damageIn(file, 'schema_version');
    }
    if (existsSync(file)) copyOwnership(file, staged);
    const aside = isSound ? undefined : setAside(file);
    for (const suffix of [...JOURNALS, '-shm']) rmSync(file + suffix, { force: true });
    renameSync(staged, file);
    return aside;
  } finally {
    for (const suffix of ['', ...JOURNALS, '-shm']) rmSync(staged + suffix, { force: true });
  }
}

/** Checks a copy, so that the backup itself is only read. One that was copied by hand may come with its journal. */
async function stage(backup: string, staged: string): Promise<void> {
  mkdirSync(dirname(staged), { recursive: true });
  for (const suffix of ['', ...JOURNALS].filter((each) => existsSync(backup + each))) {
    await pipeline(
      createReadStream(backup + suffix),
      createWriteStream(staged + suffix, { mode: 0o600, flush: true }),
    );
  }
  // SQLite takes an empty file for a database.
  const damage = statSync(staged).size === 0 ? 'it is empty' : await damageIn(staged, 'integrity_check');
  if (damage !== undefined) throw unusableBackup(backup, 'SQLite', new Error(damage));
}

/** Throws when another connection has the file open. Closing this one moves what the journal holds into the file. */
async function damageIn(
  file: string,
  check: 'integrity_check' | 'quick_check' | 'schema_version',
): Promise<string | undefined> {
  const connection = await openSqliteFile(file, { timeout: PATIENCE_MS });
  try {
    // In WAL mode even an idle connection holds a lock, which then makes the first read fail.
    await connection.all('PRAGMA locking_mode = EXCLUSIVE');
    const findings = (await connection.all(`PRAGMA ${check}`)).map((row) => row[check]);
    return findings.find((found): found is string => typeof found === 'string' && !NO_DAMAGE.test(found));
  } catch (error) {
    const { code, message } = error as DriverError;
    if (/^SQLITE_BUSY/.test(String(code))) throw databaseInUse('another process');
    if (/^SQLITE_(CORRUPT|NOTADB)/.test(String(code))) return message;
    throw error;
  } finally {
    await connection.close();
  }
}

/** The app must be able to write to it, also when root restores. */
function copyOwnership(from: string, to: string): void {
  const { mode, uid, gid } = statSync(from);
  chmodSync(to, mode);
  if (process.getuid?.() === 0) chownSync(to, uid, gid);
}

function setAside(file: string): string | undefined {
  const aside = `${file}.damaged-${backupStamp()}`;
  const found = ['', ...JOURNALS].filter((suffix) => existsSync(file + suffix));
  for (const suffix of found) renameSync(file + suffix, aside + suffix);
  return found.length > 0 ? aside + found[0] : undefined;
}
