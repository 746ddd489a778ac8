#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const args = process.argv.slice(2);

/** An app's own Purlin wins over a global one, since generated code must fit the runtime that the app has. */
function appsCopy() {
  try {
    return pathToFileURL(createRequire(join(process.cwd(), 'package.json')).resolve('purlin/package.json'));
  } catch {
    return undefined;
  }
}

const manifest = (args[0] !== 'new' && appsCopy()) || new URL('../package.json', import.meta.url);
const cli = new URL('dist/generators/cli.js', manifest);

if (existsSync(cli)) {
  await (await import(cli.href)).run(args);
} else {
  console.error(`Purlin is not built. Run "npm run build" in ${new URL('.', manifest).pathname}`);
  process.exitCode = 1;
}
