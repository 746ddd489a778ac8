import { spawn, type ChildProcess } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';
import { filesUnder } from '../app/files.js';

const LOOK_EVERY_MS = 1000;

/** Runs `purlin check` beside the app, which does not wait for it: after each build, and when a view changes. */
export class DevCheck {
  private running?: ChildProcess;
  private timer?: NodeJS.Timeout;

  constructor(private readonly root: string) {}

  restart(): void {
    this.stop();
    const seen = this.stateOfViews();
    const command = [join(packageRoot, 'bin', 'purlin.js'), 'check'];
    this.running = spawn(process.execPath, command, {
      cwd: this.root,
      stdio: ['ignore', 'inherit', 'inherit'],
    });
    this.timer = setInterval(() => this.stateOfViews() !== seen && this.restart(), LOOK_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.running?.kill();
  }

  /** Polled, since watching folders is not dependable on every system. */
  private stateOfViews(): string {
    try {
      const views = ['areas', 'views']
        .flatMap((folder) => filesUnder(this.root, folder))
        .filter((path) => path.endsWith('.njk'));
      return views.map((path) => `${path} ${statSync(join(this.root, path)).mtimeMs}`).join('\n');
    } catch {
      // A file went while it was looked at.
      return '';
    }
  }
}
