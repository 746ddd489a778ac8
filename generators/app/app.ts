import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PurlinError } from '../../src/support/errors.js';
import { capitalize } from '../../src/support/words.js';
import { undoUnfinishedRun } from '../plan/commit.js';
import { Records } from '../plan/records.js';
import { Workspace } from '../plan/workspace.js';
import { Templates } from '../render/templates.js';
import { areaOfPath, pathFrom, readIfExists } from './files.js';
import { findAppRoot } from './root.js';

/** What generators may know of the app that they write for. */
export class App {
  readonly templates: Templates;
  /** As they were before this run. */
  readonly records: Records;

  constructor(readonly root: string = findAppRoot()) {
    if (undoUnfinishedRun(root))
      console.error('The last run was cut off while it wrote. Its changes are undone.');
    this.templates = new Templates(root);
    this.records = new Records(new Workspace(root));
  }

  get hasAccounts(): boolean {
    return readIfExists(this.root, 'areas/account/account.area.ts')?.includes('AccountsModule') ?? false;
  }

  /** For a command without `--area`: the one that the user stands in, or else home. */
  get currentArea(): string {
    return areaOfPath(`${pathFrom(this.root, process.cwd())}/`) ?? 'home';
  }

  has(path: string): boolean {
    return existsSync(join(this.root, path));
  }
}

/** `order-line` gives `OrderLine`; a name that is one already stays as it is typed. */
export function classNameFor(name: string, what: string): string {
  if (!/^\p{L}[\p{L}\p{N}_ -]*$/u.test(name)) {
    throw new PurlinError(
      `"${name}" cannot be the name of ${what}. Start with a letter and go on with letters or digits.`,
    );
  }
  return name
    .split(/[_ -]+/)
    .map(capitalize)
    .join('');
}

export function checkAreaName(name: string): string {
  if (/^\p{L}[\p{L}\p{N}_-]*$/u.test(name)) return name;
  throw new PurlinError(
    `"${name}" cannot be an area's name. Start with a letter and go on with letters, digits or hyphens, as in back-office.`,
  );
}
