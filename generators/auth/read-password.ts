import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { PurlinError } from '../../src/support/errors.js';

/** Typed twice and unseen at a terminal; otherwise the first line of standard input. */
export async function readPassword(): Promise<string> {
  const isTerminal = Boolean(process.stdin.isTTY);
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({
    input: process.stdin,
    output: unseen,
    terminal: isTerminal,
    historySize: 0,
  });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (isTerminal) process.stderr.write(prompt);
    const line = await lines.next();
    if (isTerminal) process.stderr.write('\n');
    // PowerShell puts a byte-order mark ahead of what it pipes.
    const password = line.done ? '' : line.value.replace(/^\uFEFF/, '');
    if (password !== '') return password;
    throw new PurlinError('No password was given. Type it at the prompt, or pipe it to standard input.');
  };
  try {
    const password = await ask('Password: ');
    if (isTerminal && (await ask('Password again: ')) !== password)
      throw new PurlinError('The two passwords differ.');
    return password;
  } finally {
    reader.close();
  }
}
