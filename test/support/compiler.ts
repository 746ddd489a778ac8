import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isThorough } from './needs.js';

/**
 * Gives an app the checkout's TypeScript, but with the native compiler as its `tsc`, which takes a fifth of the time.
 * `purlin check`, `purlin dev` and the apps that are really installed still use the app's own version.
 */
export function linkCompiler(packages: string, into: string) {
  const [own, native] = ['typescript', 'typescript-native'].map((name) => join(packages, name));
  const urlOf = (folder: string) => JSON.stringify(pathToFileURL(join(folder, 'lib/tsc.js')));
  const tsc = join(into, 'typescript/bin/tsc');
  mkdirSync(join(into, 'typescript/bin'), { recursive: true });
  for (const name of ['lib', 'package.json']) symlinkSync(join(own, name), join(into, 'typescript', name));
  writeFileSync(
    tsc,
    `#!/usr/bin/env node\nimport(process.argv.includes('--watch') ? ${urlOf(own)} : ${urlOf(isThorough ? own : native)});\n`,
    { mode: 0o755 },
  );
  symlinkSync(tsc, join(into, '.bin/tsc'));
}
