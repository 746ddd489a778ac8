import { spawn } from 'node:child_process';
import { unwatchFile, watchFile } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PurlinError } from '../../src/support/errors.js';
import { compilerOf, markBuilt } from '../app/build.js';
import { DevCheck } from './dev-check.js';
import { DevServer } from './dev-server.js';

const WATCH = ['--watch', '--preserveWatchOutput', '--pretty', 'false', '--locale', 'en'];
const STARTED = /- (Starting compilation|File change detected)/;
const FINISHED = /- Found (\d+) errors?\. Watching/;

/** Serves each build that compiles. Views need no restart: outside production they are read for each request. */
export async function develop(root: string): Promise<void> {
  const server = new DevServer(root);
  const check = new DevCheck(root);
  const compiler = spawn(process.execPath, [compilerOf(root), ...WATCH], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let startedAt = new Date();
  let isBuilt = false;
  createInterface({ input: compiler.stdout }).on('line', (line) => {
    const errors = FINISHED.exec(line)?.[1];
    if (STARTED.test(line)) {
      [startedAt, isBuilt] = [new Date(), false];
      check.stop();
      console.log('Compiling...');
    } else if (errors === '0') {
      isBuilt = true;
      markBuilt(root, startedAt);
      server.restart();
      check.restart();
    } else if (errors) console.error('The app does not compile. Waiting for a change.');
    else if (line) console.error(line);
  });
  const settings = join(root, '.env');
  watchFile(settings, { interval: 500 }, (now, before) => {
    if (isBuilt && now.mtimeMs !== before.mtimeMs) server.restart();
  });

  const wasAsked = await new Promise<boolean>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve(true));
    // A signal to the whole group may reach the compiler first.
    compiler.once('exit', (_code, signal) => resolve(signal === 'SIGINT' || signal === 'SIGTERM'));
  });
  unwatchFile(settings);
  compiler.kill();
  check.stop();
  await server.close();
  if (!wasAsked) throw new PurlinError('The compiler stopped.');
}
