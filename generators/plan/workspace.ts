import { readIfExists } from '../app/files.js';

/** `undefined` is a file that does not exist. */
export interface Change {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** The app's files as they will be. Nothing reaches the disk until the changes are committed together. */
export class Workspace {
  private readonly touched = new Map<string, Change>();

  constructor(readonly root: string) {}

  get changes(): Change[] {
    return [...this.touched.values()].filter(({ before, after }) => before !== after);
  }

  read(path: string): string | undefined {
    return this.changeOf(path).after;
  }

  write(path: string, content: string): void {
    this.changeOf(path).after = content;
  }

  remove(path: string): void {
    this.changeOf(path).after = undefined;
  }

  changeOf(path: string): Change {
    let change = this.touched.get(path);
    if (!change) {
      const before = readIfExists(this.root, path);
      this.touched.set(path, (change = { path, before, after: before }));
    }
    return change;
  }
}
