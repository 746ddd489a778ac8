// A thread that talks to the resident process while the test's own thread is blocked.
import { fork } from 'node:child_process';
import { workerData } from 'node:worker_threads';

const { port, answered } = workerData;
let child;

function start(env) {
  const stdio = ['ignore', 'ignore', 'pipe', 'ipc'];
  const started = fork(new URL('command-line.js', import.meta.url), { env, execArgv: [], stdio });
  let output = '';
  started.stderr.on('data', (chunk) => (output += chunk));
  started.on('error', (error) => (output += error));
  started.on(
    'close',
    (status) => child === started && answer({ status: status || null, output, isSpent: true }),
  );
  return started.on('message', answer);
}

function answer({ isSpent, ...outcome }) {
  if (isSpent) {
    if (child.connected) child.disconnect();
    child = undefined;
  }
  port.postMessage(outcome);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

port.on('message', (command) => (child ??= start(command.env)).send(command));
