import type { Workspace } from './workspace.js';

/** Keeps a copy of each file that `--force` replaces or removes, in one folder for each run. */
export class Backups {
  private readonly folder = `.purlin/backups/${new Date().toISOString().replace(/[-:.Z]/g, '')}`;

  constructor(private readonly workspace: Workspace) {}

  /** Returns words for the report. */
  keep(path: string, content: string): string {
    this.workspace.write(`${this.folder}/${path}`, content);
    return `yours is kept in ${this.folder}/`;
  }
}
