import { createHash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

const IDLE_MS = 24 * 60 * 60 * 1000;
const NAME = /^purlin-[a-z]+-(?<machine>[\da-f]{8})-(?<pid>\d+)-\w{6}$/;
const NAME_WITHOUT_OWNER = /^purlin-(upload|keys)-\w{6}$/;

let ownMachine: string | undefined;

/** A folder for the caller to remove. Its name says whose it is, so that it is swept if this process is killed. */
export function temporaryFolder(kind: string): Promise<string> {
  return mkdtemp(join(tmpdir(), `purlin-${kind}-${machineId()}-${process.pid}-`));
}

/** Removes those whose process has ended, and where that cannot be told, those that have rested for a day. Never fails. */
export async function sweepTemporaryFolders(parent = tmpdir()): Promise<void> {
  for (const name of await readdir(parent).catch(() => [])) {
    const owner = NAME.exec(name)?.groups;
    if (!owner && !NAME_WITHOUT_OWNER.test(name)) continue;
    // In a container, each start may get the same id, so this process's own id proves nothing.
    const isKnown = owner?.machine === machineId() && Number(owner.pid) !== process.pid;
    if (isKnown && !hasEnded(Number(owner.pid))) continue;
    // It may be another user's, or another instance may be sweeping it too.
    await removeIfLeft(join(parent, name), isKnown).catch(() => undefined);
  }
}

async function removeIfLeft(folder: string, isOrphan: boolean): Promise<void> {
  const stats = await lstat(folder);
  if (!stats.isDirectory()) return;
  const files = await Promise.all((await readdir(folder)).map((name) => lstat(join(folder, name))));
  if (isOrphan || [stats, ...files].every(({ mtimeMs }) => mtimeMs < Date.now() - IDLE_MS))
    await rm(folder, { recursive: true, force: true });
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === 'ESRCH';
  }
}

/** Containers can share a folder, and even a host name, while each numbers its processes by itself. */
function machineId(): string {
  return (ownMachine ??= createHash('sha256')
    .update(hostname() + pidNamespace())
    .digest('hex')
    .slice(0, 8));
}

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}
