import {
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, PurlinError } from '../../src/support/errors.js';
import { readIfExists } from '../app/files.js';
import type { Change } from './workspace.js';

const JOURNAL = '.purlin/journal.json';
const JOURNAL_VERSION = 1;
const UNFINISHED = '.purlin-new';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Makes all of the changes or none. A failure or a signal undoes them at once; for a process that is
 * killed outright, a journal lets the next command do so.
 */
export async function commit(root: string, changes: Change[]): Promise<void> {
  if (changes.length === 0) return;
  let signal: string | undefined;
  const note = (name: string): void => void (signal = name);
  for (const name of SIGNALS) process.on(name, note);
  try {
    put(root, JOURNAL, JSON.stringify({ version: JOURNAL_VERSION, changes }));
    for (const { path, after } of changes) put(root, path, after);
    // A signal is delivered between two turns of the event loop.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    if (signal) throw new Error(`Stopped by ${signal}.`);
    put(root, JOURNAL, undefined);
  } catch (cause) {
    undo(root, changes);
    throw new PurlinError(`${messageOf(cause)}\nNothing was changed.`, { cause });
  } finally {
    for (const name of SIGNALS) process.off(name, note);
  }
}

/** Undoes a run that was killed while it wrote. True when there was one. */
export function undoUnfinishedRun(root: string): boolean {
  const text = readIfExists(root, JOURNAL);
  if (text === undefined) return false;
  const { version, changes } = JSON.parse(text) as { version: number; changes: Change[] };
  if (version !== JOURNAL_VERSION) {
    throw new PurlinError(
      `${JOURNAL} was left by another version of Purlin. Run that one, or delete the file.`,
    );
  }
  undo(root, changes);
  return true;
}

function undo(root: string, changes: Change[]): void {
  for (const { path, before, after } of changes.toReversed()) {
    if (existsSync(join(root, path + UNFINISHED))) attempt(() => put(root, path + UNFINISHED, undefined));
    // A file that is not as the run left it was never reached, or has been edited since.
    if (readIfExists(root, path) === after) put(root, path, before);
  }
  attempt(() => put(root, JOURNAL, undefined));
}

/** By a rename, so that no file is ever half written. */
function put(root: string, path: string, content: string | undefined): void {
  const file = join(root, path);
  if (content === undefined) {
    rmSync(file, { force: true });
    return removeEmptyFolders(root, dirname(path));
  }
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file + UNFINISHED, content, { mode: statSync(file, { throwIfNoEntry: false })?.mode });
  renameSync(file + UNFINISHED, file);
}

function removeEmptyFolders(root: string, folder: string): void {
  if (folder === '.' || !existsSync(join(root, folder)) || readdirSync(join(root, folder)).length > 0) return;
  rmdirSync(join(root, folder));
  removeEmptyFolders(root, dirname(folder));
}

/** For tidying up after a failure, whose cause may well stop this too. */
function attempt(step: () => void): void {
  try {
    step();
  } catch {
    return;
  }
}
