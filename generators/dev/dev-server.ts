import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { packageRoot } from '../../src/support/package-root.js';

/** How long the app may take to end by itself. */
const GRACE_MS = 3000;

/** The app's process. Restarts take turns, and one that a later one has overtaken is left out. */
export class DevServer {
  private app?: ChildProcess;
  private turn: Promise<void> = Promise.resolve();
  private latest = 0;

  constructor(private readonly root: string) {}

  restart(): void {
    const own = ++this.latest;
    this.turn = this.turn.then(async () => {
      await this.stop();
      if (own !== this.latest) return;
      const [status] = await once(this.node(join(packageRoot, 'bin', 'purlin.js'), 'migrate'), 'exit');
      if (own !== this.latest) return;
      if (status === 0) this.start();
      else console.error('The database could not be migrated. Waiting for a change.');
    });
  }

  async close(): Promise<void> {
    this.latest++;
    await this.turn;
    await this.stop();
  }

  private start(): void {
    const app = (this.app = this.node('--enable-source-maps', join('dist', 'src', 'main.js')));
    app.once('exit', (status) => {
      if (this.app !== app) return;
      this.app = undefined;
      if (status !== null) console.error('The app stopped. Waiting for a change.');
    });
  }

  private async stop(): Promise<void> {
    const { app } = this;
    if (!app) return;
    this.app = undefined;
    const timer = setTimeout(() => app.kill('SIGKILL'), GRACE_MS);
    app.kill();
    await once(app, 'exit');
    clearTimeout(timer);
  }

  private node(...args: string[]): ChildProcess {
    return spawn(process.execPath, args, { cwd: this.root, stdio: ['ignore', 'inherit', 'inherit'] });
  }
}
