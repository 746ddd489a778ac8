// Runs one command of the built Purlin after another, and answers as a process of its own would have.
import { clearConfigCache } from 'prettier';
import { run } from '../../../dist/generators/cli.js';

let printed;
for (const name of ['stdout', 'stderr']) process[name].write = (text) => Boolean((printed[name] += text));

process.on('disconnect', () => process.exit());
process.on('message', async ({ args, cwd, env }) => {
  printed = { stdout: '', stderr: '' };
  process.exitCode = 0;
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  await clearConfigCache();
  await run(args);
  process.chdir(import.meta.dirname);
  // TypeORM never forgets an entity, and would mix it up with the next app's.
  const isSpent = globalThis.typeormMetadataArgsStorage?.tables.length > 0;
  process.send({ status: process.exitCode, output: printed.stdout + printed.stderr, isSpent });
});
