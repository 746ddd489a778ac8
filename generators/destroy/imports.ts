import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { filesUnder } from '../app/files.js';
import type { Workspace } from '../plan/workspace.js';

const SOURCE_FOLDERS = ['src', 'areas', 'test'];

/** Which files of the app import which, by relative paths. */
export class Imports {
  readonly files: string[];

  constructor(private readonly workspace: Workspace) {
    this.files = SOURCE_FOLDERS.flatMap((folder) => filesUnder(workspace.root, folder)).filter((path) =>
      path.endsWith('.ts'),
    );
  }

  of(path: string): string[] {
    if (!path.endsWith('.ts')) return [];
    return ts
      .preProcessFile(this.workspace.read(path) ?? '')
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => posix.join(posix.dirname(path), fileName).replace(/\.js$/, '.ts'));
  }
}
