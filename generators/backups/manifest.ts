import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { DiskFileStorage } from '../../src/files/disk-file-storage.js';
import type { FileStorage } from '../../src/files/file-storage.js';
import { messageOf, PurlinError } from '../../src/support/errors.js';

/*
 * A backup is the database's own copy. Where the app keeps files outside the database, a folder beside
 * the copy holds them, with a manifest.
 */
const VERSION = 1;
const NAME = 'manifest.json';

/** The SHA-256 of each part. */
export interface Manifest {
  database: string;
  /** By their ids. */
  files: Record<string, string>;
}

export const filesFolderOf = (backup: string): string => `${backup}.files`;

export function writeManifest(folder: string, manifest: Manifest): void {
  writeFileSync(join(folder, NAME), JSON.stringify({ version: VERSION, ...manifest }, null, 2), {
    flush: true,
  });
}

/** Undefined for a backup that has no files. Throws unless every part is as it was written. */
export async function verifiedManifestOf(backup: string): Promise<Manifest | undefined> {
  const folder = filesFolderOf(backup);
  if (!existsSync(folder)) return undefined;
  const damaged = (reason: string): PurlinError =>
    new PurlinError(
      `The backup is damaged: ${reason}. Nothing was changed. Restore another backup, or move ${folder} away to restore the database alone.`,
    );

  let manifest: (Manifest & { version?: number }) | null;
  try {
    manifest = JSON.parse(readFileSync(join(folder, NAME), 'utf8'));
  } catch (error) {
    throw damaged(`its ${NAME} cannot be read (${messageOf(error)})`);
  }
  if (manifest?.version !== undefined && manifest.version > VERSION) {
    throw new PurlinError(
      `The backup is in format ${manifest.version}, but this Purlin reads ${VERSION}. Upgrade Purlin.`,
    );
  }
  if (manifest?.version !== VERSION || !manifest.files) throw damaged(`its ${NAME} is incomplete`);
  if ((await hashOf(createReadStream(backup))) !== manifest.database)
    throw damaged(`${backup} is not the copy that these files were saved with`);
  const copies = new DiskFileStorage(folder);
  for (const [id, hash] of Object.entries(manifest.files)) {
    if ((await hashIn(copies, id)) !== hash)
      throw damaged(`the file ${id} is missing from it, or has changed`);
  }
  return manifest;
}

export async function hashOf(content: Readable): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of content as AsyncIterable<Uint8Array>) hash.update(bytes);
  return hash.digest('hex');
}

export async function hashIn(storage: FileStorage, id: string): Promise<string | undefined> {
  const content = await storage.read(id);
  return content && hashOf(content);
}
