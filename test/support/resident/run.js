import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';

const PATIENCE = 10 * 60_000;
let relay;

function startRelay() {
  const { port1: port, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const options = { workerData: { port: port2, answered }, transferList: [port2], execArgv: [] };
  new Worker(new URL('relay.js', import.meta.url), options).unref();
  return { port, answered };
}

/**
 * Runs a `purlin` command, and waits for it, in a process that lasts as long as Jest's worker.
 * Most of a generator's time otherwise goes into loading and warming up TypeScript and Prettier.
 */
export function runInResident(command) {
  const { port, answered } = (relay ??= startRelay());
  // An ending between two commands is the answer to neither.
  while (receiveMessageOnPort(port));
  Atomics.store(answered, 0, 0);
  port.postMessage(command);
  if (Atomics.wait(answered, 0, 0, PATIENCE) !== 'timed-out') return receiveMessageOnPort(port).message;
  relay = undefined;
  throw new Error(`purlin ${command.args.join(' ')} did not end.`);
}
